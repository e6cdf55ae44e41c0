// Painting a chart by mouse, touch or keyboard. Availability saves itself; a rule's times go with their form.
import { ARROWS, fetchJSON, tell } from "./site.js";

const chart = document.getElementById("chart");
const status = document.getElementById("chart-status");
const field = chart.querySelector("input[type=hidden]");
const cells = [...chart.querySelectorAll("td button")];
const isOpen = (cell) => !cell.dataset.closed;
const days = [...chart.querySelectorAll("thead [data-day]")];
const times = [...chart.querySelectorAll("tbody [data-line]")];
const undoButton = document.getElementById("chart-undo");
const fingerPaints = document.getElementById("finger-paints");
const place = ({ dataset }) => [Number(dataset.day), Number(dataset.period)];
const at = (day, period) => (day >= 0 && day < days.length ? cells[period * days.length + day] : undefined);
const brush = () => chart.querySelector("[name=brush]:checked").value;
const rows = () => days.map((_, day) => times.map((_, period) => at(day, period).dataset.mark).join(""));

let saved = rows().join();
let saving = false;
let stroke = null;
let stroked = false;
// The chart before each step, and the server's receipt for whether the teacher had answered before the first.
let past = { charts: [], receipt: chart.dataset.receipt };
let takenBack = false;

// Undo outlasts a reload, which on a phone is one swipe too many, but not a change made elsewhere.
function keepPast() {
  try {
    sessionStorage.setItem(chart.dataset.url, JSON.stringify({ past, saved, revision: chart.dataset.revision }));
  } catch {
    // The browser allows no storage.
  }
}

function recallPast() {
  try {
    const kept = JSON.parse(sessionStorage.getItem(chart.dataset.url));
    if (kept?.saved === saved && kept.revision === chart.dataset.revision && kept.past.charts.length) past = kept.past;
  } catch {
    // The browser allows no storage.
  }
}

function forgetPast() {
  past = { charts: [] };
  keepPast();
}

function draw(marks) {
  for (const cell of cells) cell.dataset.mark = marks?.[cell.dataset.day]?.[cell.dataset.period] ?? "1";
}

function show() {
  undoButton.disabled = !past.charts.length;
  for (const cell of cells) {
    const [day, period] = place(cell);
    const mark = chart.querySelector(`[name=brush][value="${cell.dataset.mark}"]`).parentElement.textContent;
    cell.ariaLabel = `${days[day].textContent} ${cell.textContent || times[period].textContent}: ${cell.dataset.closed ?? mark}`;
  }
  if (field) {
    field.value = rows().join(" ");
    return;
  }
  const available = cells.filter((cell) => isOpen(cell) && cell.dataset.mark !== "0").length;
  document.getElementById("available").textContent = available;
  document.getElementById("too-few").hidden = available >= Number(chart.dataset.needed);
}

function report(message, good) {
  status.textContent = message;
  status.className = good ? "good" : "bad";
}

async function save() {
  if (saving || stroke || rows().join() === saved) return;
  if (field) {
    saved = rows().join();
    field.dispatchEvent(new Event("input", { bubbles: true }));
    return;
  }
  saving = true;
  report(chart.dataset.saving, true);
  const sent = rows();
  const body = new URLSearchParams([["revision", chart.dataset.revision], ...sent.map((row) => ["chart", row])]);
  if (takenBack && past.receipt) body.set("receipt", past.receipt);
  try {
    const answer = await fetchJSON(chart.dataset.url, { method: "POST", body });
    chart.dataset.revision = answer.revision;
    saved = sent.join();
    if (answer.refused) {
      draw(answer.chart);
      saved = rows().join();
      forgetPast();
      show();
    } else {
      keepPast();
      // The form beside the chart edits the same item. It stays stale if it already was.
      const input = document.querySelector("form [name=revision]");
      if (Number(input?.value) === answer.revision - 1) input.value = answer.revision;
    }
    report(answer.refused ?? chart.dataset.saved, !answer.refused);
  } catch (error) {
    report(error.reason || chart.dataset.unsaved, false);
    if (error.reason) {
      tell(error.reason);
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, 3000));
  }
  saving = false;
  save();
}

function finishStep(before) {
  if (before.join() !== rows().join()) {
    past.charts.push(before);
    takenBack = false;
  }
  show();
  save();
}

function paint(chosen, mark) {
  const before = rows();
  for (const cell of chosen.filter(isOpen)) cell.dataset.mark = mark;
  finishStep(before);
}

function undo() {
  if (stroke || !past.charts.length) return;
  draw(past.charts.pop());
  takenBack = !past.charts.length;
  // The button is about to be disabled, and would drop the focus.
  if (takenBack && document.activeElement === undoButton) chart.querySelector("td [tabindex='0']").focus({ preventScroll: true });
  show();
  save();
}

// Painting what already has the mark takes it off again.
const markFor = (chosen) => (chosen.filter(isOpen).every((cell) => cell.dataset.mark === brush()) ? (brush() === "1" ? "0" : "1") : brush());

function paintTo(cell) {
  const inside = (other) => place(other).every((n, axis) => (n - stroke.from[axis]) * (n - place(cell)[axis]) <= 0);
  draw(stroke.before);
  for (const other of cells.filter(inside).filter(isOpen)) other.dataset.mark = stroke.mark;
  show();
}

// A stroke is cancelled when the browser takes it for scrolling or zooming.
function endStroke({ type }) {
  if (!stroke) return;
  const { before } = stroke;
  stroke = null;
  if (type === "pointercancel") draw(before);
  finishStep(before);
}

function listen() {
  // A finger scrolls, unless it was asked to paint. Its tap arrives as a click.
  chart.addEventListener("pointerdown", ({ target, button, pointerType, isPrimary }) => {
    if (!isPrimary) return;
    stroked = !button && cells.includes(target) && (pointerType !== "touch" || fingerPaints.checked);
    if (!stroked) return;
    stroke = { from: place(target), mark: markFor([target]), before: rows() };
    paintTo(target);
  });
  document.addEventListener("pointermove", ({ clientX, clientY, isPrimary }) => {
    const under = stroke && isPrimary && document.elementFromPoint(clientX, clientY);
    if (cells.includes(under)) paintTo(under);
  });
  document.addEventListener("pointerup", endStroke);
  document.addEventListener("pointercancel", endStroke);
  undoButton.addEventListener("click", undo);
  chart.addEventListener("click", ({ target, detail }) => {
    const { day, period, line } = target.dataset;
    const pressed = cells.includes(target) && (detail === 0 || !stroked);
    if (line === undefined && !pressed) return;
    const chosen = cells.filter(({ dataset }) => (day ?? dataset.day) === dataset.day && (period ?? dataset.period) === dataset.period);
    paint(chosen, markFor(chosen));
  });
  chart.addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z") {
      event.preventDefault();
      undo();
    }
    if (!(event.key in ARROWS) || !cells.includes(event.target)) return;
    event.preventDefault();
    const next = at(...place(event.target).map((n, axis) => n + ARROWS[event.key][axis]));
    if (!next) return;
    for (const cell of cells) cell.tabIndex = cell === next ? 0 : -1;
    next.focus();
    if (event.shiftKey) paint([event.target, next], brush());
  });
  document.getElementById("confirm-chart")?.addEventListener("submit", forgetPast);
  addEventListener("beforeunload", (event) => {
    if (rows().join() !== saved) event.preventDefault();
  });
}

cells[0].tabIndex = 0;
if (!("readOnly" in chart.dataset)) {
  document.getElementById("chart-tools").hidden = false;
  if (!field) recallPast();
  listen();
}
show();
