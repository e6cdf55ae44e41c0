// A rule's form: shows the parts that its blanks call for, and keeps each list in the order in which it was ticked.
const form = document.getElementById("rule");

// A box that is itself hidden counts as unticked.
function valueOf(name) {
  const control = form.elements[name];
  if (control.type !== "checkbox") return control.value;
  return control.checked && !control.closest("[hidden]") ? "on" : "";
}

// `data-when` lists name:value tests, of which one must hold.
function showParts() {
  const parts = [...form.querySelectorAll("[data-when]")];
  const wanted = (part) => part.dataset.when.split(" ").some((test) => valueOf(test.split(":")[0]) === test.split(":")[1]);
  // Twice, since a part may depend on a box that comes after it.
  for (const part of [...parts, ...parts]) part.hidden = !wanted(part);
}

function watch(list) {
  const boxes = new Map([...list.querySelectorAll("[type=checkbox]")].map((box) => [box.value, box]));
  const ticked = new Set([...boxes.keys()].filter((key) => boxes.get(key).checked));

  function show() {
    const places = new Map([...ticked].map((key, index) => [key, index + 1]));
    for (const [key, box] of boxes) {
      box.checked = ticked.has(key);
      if ("ordered" in list.dataset) box.parentElement.dataset.place = places.get(key) ?? "";
    }
    list.querySelector("[type=hidden]").value = [...ticked].join(" ");
    list.querySelector("[data-count]").textContent = ticked.size;
  }

  list.addEventListener("input", ({ target }) => {
    if (target.type === "checkbox") ticked[target.checked ? "add" : "delete"](target.value);
    if (target.matches("select") && target.value) {
      for (const key of target.value.split(" ")) ticked.add(key);
      boxes.get(target.value.split(" ")[0]).scrollIntoView({ block: "nearest" });
      target.value = "";
    }
    show();
  });
  list.querySelector("[data-untick]").addEventListener("click", () => {
    ticked.clear();
    list.dispatchEvent(new Event("input", { bubbles: true }));
  });
  show();
}

form.querySelectorAll(".ticks").forEach(watch);
form.addEventListener("input", showParts);
showParts();
