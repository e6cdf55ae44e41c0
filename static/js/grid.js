// Picking up and dropping lectures. The server judges every move; this only shows what it says.
import { clearMarks, drawChain, showVerdict, showWords } from "./marks.js";
import { ARROWS, fetchJSON, tell } from "./site.js";

const DRAG_DISTANCE = 6;
const workspace = () => document.getElementById("workspace");
const cellAt = (day, period, pane = document) => pane.querySelector(`td[data-day="${day}"][data-period="${period}"]`);
const announce = (text) => { document.getElementById("announcer").textContent = text ?? ""; };

let held = null;
let drag = null;
let dragged = false;
let busy = false;
let withRoom = false;
let byKeyboard = false;

function release() {
  const fromPanel = document.activeElement.closest("#picked") && held?.card;
  held = null;
  const focused = document.activeElement.closest("#beside td[data-day], #chains");
  clearMarks();
  document.getElementById("beside")?.replaceChildren();
  if (document.getElementById("chains")) document.querySelectorAll("#chains, #outcome").forEach((part) => part.remove());
  if (focused) focusOn(cellAt(focused.dataset.day, focused.dataset.period) ?? document.querySelector(".grid td[tabindex='0']"));
  if (fromPanel) focusOnLecture(fromPanel);
  for (const card of document.querySelectorAll(".card.held")) card.classList.remove("held");
  document.getElementById("picked").hidden = true;
}

function focusOn(cell, move = true) {
  document.querySelector(".grid td[tabindex='0']")?.setAttribute("tabindex", -1);
  cell?.setAttribute("tabindex", 0);
  if (move) cell?.focus();
}

// In the week, a lecture's cell takes the focus for it. The page scrolls to it only for the keyboard.
function focusOnLecture(card) {
  const cell = card.closest("td[data-day]");
  if (cell) focusOn(cell, false);
  (cell ?? card).focus({ preventScroll: !byKeyboard });
}

const lectures = () => [...document.querySelectorAll("#panes > .pane .card[data-pick]:not(.continued), #tray .card[data-pick]")];

// All that an edit can change about a lecture. Its warnings are left out, as they change with its neighbours too.
function stateOf(card) {
  const words = [...card.children].flatMap((line) => [...line.childNodes]).filter((node) => node.nodeName !== "EM").map((node) => node.textContent.trim());
  return [card.dataset.pick, card.closest("td")?.dataset.day, card.dataset.start, words.join("")].join();
}

// The lecture that an edit was about: the one picked if it is in the week, or else one that changed.
function edited(pick, statesBefore, { onlyIfChanged }) {
  const changed = lectures().filter((card) => !statesBefore.has(stateOf(card)));
  const picked = (onlyIfChanged ? changed : lectures()).find((card) => card.dataset.pick === pick);
  return picked?.closest("td") ? picked : changed[0] ?? picked;
}

async function refresh(verb, url, values) {
  const stepping = ["undo", "redo"].includes(values?.action);
  const states = new Set(lectures().map(stateOf));
  const lastCell = document.querySelector(".grid td[tabindex='0']");
  const pick = values?.pick || lastCell?.querySelector(".card")?.dataset.pick;
  const inChains = document.activeElement.closest("#chains") && document.querySelector(".grid td[tabindex='0']");
  const focused = (document.activeElement.closest("td[data-day]") || inChains)?.dataset;
  const scrolled = document.querySelector(".grid")?.parentElement.scrollLeft;
  const before = workspace();
  busy = true;
  before.ariaBusy = true;
  try {
    await htmx.ajax(verb, url, { target: "#workspace", swap: "outerHTML", values });
  } catch {
    tell();
  }
  busy = false;
  before.ariaBusy = false;
  if (workspace() === before) release();
  held = null;
  document.querySelector(".grid")?.parentElement.scrollTo(scrolled, 0);
  const { day, period } = focused ?? lastCell?.dataset ?? {};
  const follows = stepping || (values?.pick && values.scope !== "week" && !focused);
  const lecture = follows && edited(pick, states, { onlyIfChanged: stepping });
  const lost = Boolean(values) && document.activeElement === document.body;
  focusOn(cellAt(day, period) ?? document.querySelector(".grid td[data-day]"), !lecture && (Boolean(focused) || lost));
  if (lecture) focusOnLecture(lecture);
  announce(document.getElementById("outcome")?.textContent);
  drawChain();
  document.querySelector("#chains :checked")?.focus({ preventScroll: true });
}

function edit(values) {
  if (busy) return;
  const { edit: url, revision } = workspace().dataset;
  refresh("POST", url, { pick: held?.pick ?? "", revision, ...values });
}

async function pickUp(card) {
  const { pick, start } = card.dataset;
  const mine = { card, pick, start, day: card.closest("td")?.dataset.day, locked: card.matches(".locked"), parts: 1, part: 0, ownPart: 0 };
  release();
  held = mine;
  for (const part of document.querySelectorAll(`.card[data-pick="${pick}"]`)) part.classList.add("held");
  const { preview, revision, page } = workspace().dataset;
  const answer = await fetchJSON(`${preview}&${new URLSearchParams({ pick, revision })}${withRoom ? "&room" : ""}`).catch((error) => tell(error.reason));
  if (held !== mine || !answer || busy) return;
  if (answer.stale) {
    tell(answer.stale);
    refresh("GET", page);
    return;
  }
  document.getElementById("beside").innerHTML = answer.beside;
  for (const part of document.querySelectorAll(`#beside .card[data-pick="${pick}"]`)) part.classList.add("held");
  Object.assign(mine, { parts: answer.parts, part: answer.part, ownPart: answer.part });
  for (const verdict of answer.cells) showVerdict(verdict, answer.parts);
  document.getElementById("outcome")?.remove();
  const panel = document.getElementById("picked");
  htmx.swap(panel, answer.panel, { swapStyle: "innerHTML", settleDelay: 0 });
  panel.hidden = false;
  // On a narrow screen the panel covers the lower part of the page.
  if (!drag && getComputedStyle(panel).position === "fixed") document.querySelector(".grid").scrollIntoView({ block: "start" });
  announce(panel.querySelector("h2").textContent);
}

const verdictIn = (cell) => cell?.querySelector(`.verdict[data-part="${held.part}"]`);

// The pointer chooses a part of the cell. Where no verdict lies, that is the lecture's own weeks.
function aimAt(target) {
  if (held) held.part = Number(target.closest(".verdict")?.dataset.part ?? held.ownPart);
}

function drop(cell) {
  const { day, period } = cell.dataset;
  const verdict = verdictIn(cell);
  if (verdict ? verdict.matches(".same") : day === held.day && period === held.start) release();
  else edit({ action: "move", day, period, weeks: verdict?.dataset.weeks ?? "" });
}

// A click or Enter: drop what is held, or pick up what is there.
function choose(cell, card) {
  if (held && card?.dataset.pick === held.pick && !verdictIn(cell)) release();
  else if (held && cell && !held.locked) drop(cell);
  else if (card && !card.closest("#beside")) pickUp(card);
  else release();
}

document.addEventListener("click", ({ target }) => {
  if (dragged || busy) return;
  const button = target.closest("[data-action]");
  const cell = target.closest("td[data-day]");
  aimAt(target);
  if (button) edit({ ...button.dataset });
  else if (target.closest("[data-release]")) release();
  else if (cell || target.closest("button.card")) choose(cell, target.closest("button.card"));
  if (cell?.isConnected) focusOn(cell);
});

for (const type of ["pointerover", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    const cell = held && target.closest?.("td[data-day]");
    if (cell && type === "pointerover" && !byKeyboard) aimAt(target);
    if (held) showWords(verdictIn(cell));
  });
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("#chains input")) drawChain();
  if (!target.matches("#with-room")) return;
  withRoom = target.checked;
  pickUp(held.card).then(() => document.getElementById("with-room")?.focus());
});

document.addEventListener("submit", (event) => {
  if (!event.target.matches("#chains")) return;
  event.preventDefault();
  edit({ action: "chain", ticket: new FormData(event.target).get("ticket") });
});

// Past a week's edge, the arrows go on into the next week.
function neighbour(cell, [across, down]) {
  const [day, period] = [Number(cell.dataset.day) + across, Number(cell.dataset.period) + down];
  const panes = [...document.querySelectorAll(".pane:not([hidden])")];
  const pane = cell.closest(".pane");
  const beyond = panes[panes.indexOf(pane) + across]?.querySelectorAll(`td[data-period="${period}"]`);
  return cellAt(day, period, pane) ?? (across && beyond?.[across > 0 ? 0 : beyond.length - 1]) ?? cell;
}

// Across, they first go through a cell's parts.
function step(cell, [across, down]) {
  const part = held && held.part + across;
  const within = held && across && part >= 0 && part < held.parts;
  const next = within ? cell : neighbour(cell, [across, down]) || cell;
  if (held && (within || next !== cell)) held.part = (part + held.parts) % held.parts;
  focusOn(next);
  if (held?.parts > 1) {
    showWords(verdictIn(next));
    announce(verdictIn(next)?.lastChild.textContent);
  }
}

document.addEventListener("keydown", (event) => {
  const cell = event.target.closest("td[data-day]");
  const key = event.key.toLowerCase();
  byKeyboard = true;
  if (event.key === "Escape") {
    release();
  } else if ((event.ctrlKey || event.metaKey) && ["z", "y"].includes(key) && !event.target.matches("input")) {
    document.getElementById(key === "y" || event.shiftKey ? "redo" : "undo").click();
  } else if (cell && event.key in ARROWS) {
    step(cell, ARROWS[event.key]);
  } else if (cell && ["enter", " "].includes(key) && !busy) {
    // Where lectures share a cell, each press takes the next.
    const next = !cell.closest("#beside") && held?.part === held?.ownPart && cell.querySelector(".card.held ~ .card");
    if (next) pickUp(next);
    else choose(cell, cell.querySelector(".card.held") ?? cell.querySelector(".card"));
  } else {
    return;
  }
  event.preventDefault();
});

// A finger never drags, so that scrolling moves no lecture. It taps a lecture, and then a cell.
document.addEventListener("pointerdown", ({ target, button, clientX, clientY, pointerType }) => {
  dragged = byKeyboard = false;
  const card = target.closest("button.card:not(.locked)");
  if (card && !button && !busy && (!card.closest("#beside") || card.matches(".card.held")) && pointerType !== "touch") drag = { card, x: clientX, y: clientY };
});

document.addEventListener("pointermove", ({ clientX, clientY, movementX, movementY }) => {
  if (movementX || movementY) byKeyboard = false;
  if (!drag) return;
  if (!drag.ghost) {
    if (Math.hypot(clientX - drag.x, clientY - drag.y) < DRAG_DISTANCE) return;
    drag.ghost = document.body.appendChild(drag.card.cloneNode(true));
    drag.ghost.classList.add("ghost");
    delete drag.ghost.dataset.pick;
    if (held?.pick !== drag.card.dataset.pick) pickUp(drag.card);
  }
  Object.assign(drag.ghost.style, { left: `${clientX + 14}px`, top: `${clientY + 14}px` });
});

function endDrag({ type, clientX, clientY }) {
  const ghost = drag?.ghost;
  drag = null;
  if (!ghost) return;
  ghost.remove();
  dragged = true;
  setTimeout(() => { dragged = false; });
  const under = type === "pointerup" && held ? document.elementFromPoint(clientX, clientY) : null;
  if (under) aimAt(under);
  if (under?.closest("td[data-day]")) drop(under.closest("td"));
  else if (under?.closest("#tray") && held.day) edit({ action: "unplace" });
}
document.addEventListener("pointerup", endDrag);
document.addEventListener("pointercancel", endDrag);

focusOn(document.querySelector(".grid td[data-day]"), false);
