"""The planning rules, compiled into the few primitives that a technique may know."""
