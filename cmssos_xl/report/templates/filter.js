// Shows only what belongs to the chosen order and service. Without scripts, everything is shown.
const form = document.getElementById("filter");
form.hidden = false;
form.addEventListener("change", () => {
  const wanted = { o: form.elements.order.value, s: form.elements.service.value };
  for (const element of document.querySelectorAll("[data-o],[data-s]")) {
    const excluded = Object.entries(wanted).some(
      ([kind, id]) => id && kind in element.dataset && !element.dataset[kind].split(" ").includes(id),
    );
    element.toggleAttribute("hidden", excluded);
  }
  document.body.classList.toggle("filtered", Boolean(wanted.o || wanted.s));
  if (wanted.o) {
    for (const details of document.querySelectorAll("details[data-o]:not([hidden])")) details.open = true;
  }
});

// Pointing at a bar, or at an order's key, brings out that order on every service.
const chart = document.getElementById("by-service");
chart.addEventListener("pointerover", (event) => {
  const order = event.target.closest("rect[data-o], span[data-o]")?.dataset.o;
  document.body.classList.toggle("following", order !== undefined);
  for (const mark of chart.querySelectorAll(".followed")) mark.classList.remove("followed");
  for (const mark of chart.querySelectorAll(`[data-o="${order}"]`)) mark.classList.add("followed");
});
chart.addEventListener("pointerleave", () => document.body.classList.remove("following"));
