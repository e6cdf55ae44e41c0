// Of one teacher's returned forms, one at most is ticked, and the button needs a tick.
const form = document.getElementById("take-in");
const ticks = [...form.querySelectorAll("[data-teacher]")];

function update({ target } = {}) {
  for (const tick of ticks) {
    if (tick !== target && tick.dataset.teacher === target?.dataset.teacher) tick.checked = false;
  }
  form.querySelector("button").disabled = !ticks.some((tick) => tick.checked);
}

form.addEventListener("change", update);
addEventListener("pageshow", () => update());
