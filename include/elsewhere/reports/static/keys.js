"use strict";
// A key presses the control that names it in data-key.
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") document.activeElement.blur();
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select")) return;
  const controls = document.querySelectorAll(":is(a, button, input)[data-key]");
  const control = [...controls].find((one) => one.dataset.key === event.key.toLowerCase());
  if (!control) return;
  event.preventDefault();
  if (control.matches("input")) control.focus();
  else control.click();
});
window.focus(); // inside Airflow's frame, or the keys go to the page around it
