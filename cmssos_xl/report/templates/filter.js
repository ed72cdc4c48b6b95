// Shows only what belongs to the firm, order, week and service in the address. Without scripts, everything is shown.
const form = document.getElementById("filter");
const selects = [...form.querySelectorAll("select")];
const chart = document.getElementById("by-service");
const reel = chart.querySelector(".reel");

function showWhatTheAddressSays() {
  const address = new URLSearchParams(location.hash.slice(1));
  const wanted = [];
  for (const select of selects) {
    select.value = address.get(select.name) ?? "";
    if (select.value) wanted.push([select.name[0], select.selectedOptions[0].dataset.id]);
    else select.value = "";
  }
  for (const element of document.querySelectorAll("[data-o],[data-s],[data-f],[data-w]")) {
    const misses = wanted.some(([kind, id]) => kind in element.dataset && !element.dataset[kind].split(" ").includes(id));
    element.toggleAttribute("hidden", misses);
  }
  document.body.classList.toggle("filtered", wanted.length > 0);
  if (wanted.length) document.getElementById("steps").open = true;
  if (form.elements.order?.value) {
    for (const details of document.querySelectorAll("details[data-o]:not([hidden]), .gantt:not([hidden]) > details")) details.open = true;
  }
  // An order's own chart shows all of its steps at once.
  const ownChart = form.elements.order?.value && document.querySelector("#by-order .gantt:not([hidden])");
  if (wanted.length) (ownChart || document.getElementById("schedule")).scrollIntoView();
  // The lanes open on the chosen week, or else a little before Today.
  const week = form.elements.week?.selectedOptions[0].dataset.left;
  const track = reel?.querySelector(".axis svg").getBoundingClientRect().width;
  if (reel) reel.scrollLeft = (track * (week ?? reel.dataset.today)) / 100 - (week ? 0 : 60);
}

// Paper cannot scroll. It gets the chosen week, or else each stretch that has work, one under another.
const PAPER_PIXELS = 760;
addEventListener("beforeprint", () => {
  const chosen = selects.filter((select) => select.value).map((select) => select.value);
  document.getElementById("chosen").textContent = chosen.length ? `Only: ${chosen.join(" · ")}` : "";
  if (!reel) return;
  const length = (100 * PAPER_PIXELS) / parseFloat(reel.style.getPropertyValue("--track"));
  const bars = [...reel.querySelectorAll(".run, .maybe")].filter((bar) => !bar.closest("[hidden]"));
  const spans = bars.map((bar) => [bar.x, bar.width].map((size) => size.baseVal.valueInSpecifiedUnits));
  const stretches = Array.from({ length: Math.ceil(100 / length) }, (_, number) => number * length);
  const withWork = stretches.filter((from) => spans.some(([x, width]) => x < from + length && x + width > from));
  const week = form.elements.week?.selectedOptions[0].dataset.left;
  const [first = 0, ...others] = week ? [week] : withWork;
  reel.style.setProperty("--from", first);
  for (const from of others) chart.appendChild(reel.cloneNode(true)).style.setProperty("--from", from);
});
addEventListener("afterprint", () => chart.querySelectorAll(".reel + .reel").forEach((copy) => copy.remove()));

// What a link goes to must clear the bar, whose height depends on the window.
const bar = document.querySelector(".bar");
const measureBar = () => document.body.style.setProperty("--bar", `${bar.offsetHeight}px`);
new ResizeObserver(measureBar).observe(bar);

function go(pairs) {
  history.pushState(null, "", `#${new URLSearchParams(pairs)}`);
  showWhatTheAddressSays();
}

form.hidden = false;
measureBar();
form.addEventListener("change", () => go(selects.filter((s) => s.value).map((s) => [s.name, s.value])));
form.addEventListener("reset", (event) => (event.preventDefault(), go([])));
addEventListener("hashchange", showWhatTheAddressSays);
showWhatTheAddressSays();

// A link to a section keeps the filter in the address, unless that hides the section.
addEventListener("click", (event) => {
  const id = event.target.closest("a")?.hash.slice(1);
  const target = id && !id.includes("=") && document.getElementById(id);
  if (!target) return;
  if (target.tagName === "DETAILS") target.open = true;
  if (!location.hash.includes("=")) return;
  event.preventDefault();
  if (target.closest("[hidden]")) go([]);
  target.tabIndex = -1;
  target.focus();
  target.scrollIntoView();
});

// Pointing at a bar brings out its order on every service.
chart.addEventListener("pointerover", (event) => {
  const order = event.target.closest("rect[data-o], a[data-o]")?.dataset.o;
  document.body.classList.toggle("following", order !== undefined);
  for (const mark of chart.querySelectorAll(".followed")) mark.classList.remove("followed");
  for (const mark of chart.querySelectorAll(`[data-o~="${order?.split(" ")[0]}"]`)) mark.classList.add("followed");
});
chart.addEventListener("pointerleave", () => document.body.classList.remove("following"));
