// Painting a chart by mouse, touch or keyboard. Availability saves itself; a rule's times go with their form.
import { ARROWS, fetchJSON, tell } from "./site.js";

const chart = document.getElementById("chart");
const status = document.getElementById("chart-status");
const field = chart.querySelector("input[type=hidden]");
const cells = [...chart.querySelectorAll("td button")];
const days = [...chart.querySelectorAll("thead [data-day]")];
const times = [...chart.querySelectorAll("tbody [data-line]")];
const place = ({ dataset }) => [Number(dataset.day), Number(dataset.period)];
const at = (day, period) => (day >= 0 && day < days.length ? cells[period * days.length + day] : undefined);
const brush = () => chart.querySelector("[name=brush]:checked").value;
const rows = () => days.map((_, day) => times.map((_, period) => at(day, period).dataset.mark).join(""));

let saved = rows().join();
let saving = false;
let stroke = null;

function show() {
  for (const cell of cells) {
    const [day, period] = place(cell);
    const mark = chart.querySelector(`[name=brush][value="${cell.dataset.mark}"]`).parentElement.textContent;
    cell.ariaLabel = `${days[day].textContent} ${times[period].textContent}: ${mark}`;
  }
  if (field) {
    field.value = rows().join(" ");
    return;
  }
  const available = cells.filter((cell) => cell.dataset.mark !== "0").length;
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
  try {
    const answer = await fetchJSON(chart.dataset.url, { method: "POST", body });
    chart.dataset.revision = answer.revision;
    saved = sent.join();
    if (answer.refused) {
      for (const cell of cells) cell.dataset.mark = answer.chart?.[cell.dataset.day]?.[cell.dataset.period] ?? "1";
      saved = rows().join();
      show();
    } else {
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

function paint(chosen, mark) {
  for (const cell of chosen) cell.dataset.mark = mark;
  show();
  save();
}

// Painting what already has the mark takes it off again.
const markFor = (chosen) => (chosen.every((cell) => cell.dataset.mark === brush()) ? (brush() === "1" ? "0" : "1") : brush());

function paintTo(cell) {
  const inside = (other) => place(other).every((n, axis) => (n - stroke.from[axis]) * (n - place(cell)[axis]) <= 0);
  cells.forEach((other, index) => { other.dataset.mark = stroke.before[index]; });
  paint(cells.filter(inside), stroke.mark);
}

function listen() {
  chart.addEventListener("pointerdown", ({ target, button }) => {
    if (button || !cells.includes(target)) return;
    stroke = { from: place(target), mark: markFor([target]), before: cells.map((cell) => cell.dataset.mark) };
    paintTo(target);
  });
  document.addEventListener("pointermove", ({ clientX, clientY }) => {
    const under = stroke && document.elementFromPoint(clientX, clientY);
    if (cells.includes(under)) paintTo(under);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    document.addEventListener(name, () => { stroke = null; save(); });
  }
  chart.addEventListener("click", ({ target, detail }) => {
    const { day, period, line } = target.dataset;
    const byKeyboard = cells.includes(target) && detail === 0;
    if (line === undefined && !byKeyboard) return;
    const chosen = cells.filter(({ dataset }) => (day ?? dataset.day) === dataset.day && (period ?? dataset.period) === dataset.period);
    paint(chosen, markFor(chosen));
  });
  chart.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || !cells.includes(event.target)) return;
    event.preventDefault();
    const next = at(...place(event.target).map((n, axis) => n + ARROWS[event.key][axis]));
    if (!next) return;
    for (const cell of cells) cell.tabIndex = cell === next ? 0 : -1;
    next.focus();
    if (event.shiftKey) paint([event.target, next], brush());
  });
  addEventListener("beforeunload", (event) => {
    if (rows().join() !== saved) event.preventDefault();
  });
}

cells[0].tabIndex = 0;
show();
if (!("readOnly" in chart.dataset)) listen();
