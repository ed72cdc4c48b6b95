"""A small window with a long solve's progress and a Stop button, since Excel is blocked meanwhile."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any, TypeVar

from ..running.watch import BEGINNING, Progress, Watch, progress_text

DELAY = 1.5
"""Seconds before the window appears."""
Value = TypeVar("Value")


def run_with_window(work: Callable[[Watch], Value], watch: Watch, title: str) -> Value:
    """Do some work while a window shows its progress.

    The work runs in a thread, because on macOS a window must have the main one.
    """
    latest = [Progress(BEGINNING)]
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, replace(watch, show=lambda progress: latest.__setitem__(0, progress)))
        if not wait([future], DELAY).done:
            _show_until_done(future, watch, lambda: progress_text(latest[0], time.monotonic() - watch.began), title)
        return future.result()


def _show_until_done(future: Future[Any], watch: Watch, texts: Callable[[], tuple[str, str]], title: str) -> None:
    try:
        import tkinter
        from tkinter import ttk

        window = tkinter.Tk()
    except Exception:  # There is no display, or this Python has no Tk.
        return
    frame = ttk.Frame(window, padding=16)
    stage = ttk.Label(frame, font="TkHeadingFont")
    best = ttk.Label(frame)
    bar = ttk.Progressbar(frame, mode="indeterminate", length=500)

    def stop() -> None:
        watch.stop.set()
        button.configure(text="Stopping...", state="disabled")

    def refresh() -> None:
        for label, text in zip((stage, best), texts(), strict=True):
            label.configure(text=text)
        window.after(150, window.quit if future.done() else refresh)

    button = ttk.Button(frame, text="Stop, and keep the best so far", command=stop)
    frame.pack()
    for widget in (stage, bar, best, button):
        widget.pack(pady=4, anchor="e" if widget is button else "w")
    window.title(f"cmssos: {title}")
    window.resizable(False, False)
    window.protocol("WM_DELETE_WINDOW", stop)
    window.attributes("-topmost", True)
    window.eval("tk::PlaceWindow . center")
    bar.start(20)
    refresh()
    window.mainloop()
    bar.stop()
    # macOS leaves a window on the screen until its events have been seen to.
    window.withdraw()
    window.update()
    window.destroy()
