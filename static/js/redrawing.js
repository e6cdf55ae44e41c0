// Whatever is done on a page while htmx waits for a reply outlives the reply.
const unsent = new WeakSet();
const ticks = (control) => control.type === "checkbox" || control.type === "radio";
const controlsOf = (part) => [...part.querySelectorAll("form :is(input, select, textarea)[name]:not([type=file])")];

function identity(control) {
  const form = ["id", "action", "hx-post"].map((name) => control.form.getAttribute(name));
  return JSON.stringify([form, control.name, ticks(control) && control.value]);
}

// Replacing a button that is held down loses the click, and replacing a list that is open loses the choice.
const OPEN_LIST = CSS.supports("selector(:open)") ? ", form select:open" : "";
const inUse = (part) => part.querySelector(`form :is(a, button, input, label, summary):active${OPEN_LIST}`);

function holdReply(xhr, target) {
  const arrive = xhr.onload;
  xhr.onload = function whenHandsAreOff() {
    // A reply that a newer request replaces while it is held is emptied, with no event.
    if (xhr.readyState !== XMLHttpRequest.DONE) xhr.onabort();
    else if (inUse(target)) setTimeout(whenHandsAreOff, 30);
    else arrive();
  };
}

// Gives a control what the one in its place had, and lets its form know as the old one would have.
function carry(old, control) {
  if (control.options && ![...control.options].some(({ value }) => value === old.value)) return;
  const property = ticks(control) ? "checked" : "value";
  if (control[property] === old[property]) return;
  control[property] = old[property];
  unsent.add(control);
  const announce = () => unsent.has(control) && control.dispatchEvent(new Event("change", { bubbles: true }));
  if (control !== document.activeElement || control.options || ticks(control)) return void announce();
  if (old.selectionStart !== null) control.setSelectionRange(old.selectionStart, old.selectionEnd);
  control.addEventListener("blur", announce, { once: true });
}

document.addEventListener("input", ({ target }) => unsent.add(target));

// A request that waited in a queue is for the button that was pressed then, as that button now is.
document.addEventListener("htmx:configRequest", ({ detail: { triggeringEvent, parameters } }) => {
  const pressed = triggeringEvent?.submitter;
  if (pressed?.name) parameters[pressed.name] = (document.getElementById(pressed.id) ?? pressed).value;
});

document.addEventListener("htmx:beforeSend", ({ detail: { xhr, target, requestConfig: { elt, verb } } }) => {
  if (verb === "post") for (const control of elt.closest("form")?.elements ?? []) unsent.delete(control);
  holdReply(xhr, target);
});

document.addEventListener("htmx:beforeSwap", ({ detail: { xhr, target } }) => {
  const unfolded = [...document.querySelectorAll("[data-stays][open]")].map((part) => part.id);
  const changed = new Map(controlsOf(target).filter((old) => unsent.has(old)).map((old) => [identity(old), old]));
  if (!unfolded.length && !changed.size) return;
  const restore = ({ detail }) => {
    if (detail.xhr !== xhr) return;
    for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
    for (const control of controlsOf(document)) if (changed.has(identity(control))) carry(changed.get(identity(control)), control);
  };
  document.addEventListener("htmx:afterSettle", restore, { once: true });
});
