"""The board: a plan with exact times, on which runs are put and taken off one at a time. It knows every rule.

Each rule has a file: `machines`, `changeovers`, `loads`, `crews`, `stock`, `shipping` and `vans`. A rule says from when
a run fits, and keeps its own table as runs come and go. `placing` asks them all, and `figures` prices what is on the
board. The search of `techniques/rebuilding` works on it compiled; `settling` uses it as plain Python. The
local search shares its tables, and `either` and `aims`, but keeps its own sequences and times.
"""
