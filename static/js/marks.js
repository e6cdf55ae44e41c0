// What is drawn over the weeks: each cell's verdict on the lecture in hand, and a chain of moves.
const cellsAt = (day, period, within = document) => within.querySelectorAll(`td[data-day="${day}"][data-period="${period}"]`);
const make = (tag, className, textContent = "") => Object.assign(document.createElement(tag), { className, textContent });

export function clearMarks() {
  for (const mark of document.querySelectorAll(".verdict, .arrival, .departure")) mark.remove();
  showWords(null);
}

export function showVerdict({ day, period, state, figure, words }) {
  for (const cell of cellsAt(day, period)) {
    const verdict = cell.appendChild(make("div", `verdict ${state}`));
    verdict.append(make("b", "", figure), make("span", "unseen", words));
    verdict.firstChild.ariaHidden = true;
  }
}

// The words for the cell under the pointer or the focus, or else the line's own hint.
export function showWords(cell) {
  const line = document.getElementById("words");
  if (!line) return;
  line.dataset.hint ??= line.textContent;
  const verdict = cell?.querySelector(".verdict");
  line.textContent = line.title = verdict?.lastChild.textContent ?? line.dataset.hint;
  line.className = verdict ? verdict.classList[1] : "hint";
}

function drawStep(step, number, pane) {
  const { leaves, joins, from, to, length, colour } = step.dataset;
  const [[oldDay, oldPeriod], [day, period]] = [from, to].map((place) => place.split(" ").map(Number));
  const [gone, come] = [leaves, joins].map((weeks) => weeks.split(" ").includes(pane.dataset.week));
  for (let hour = 0; hour < length; hour += 1) {
    if (gone) cellsAt(oldDay, oldPeriod + hour, pane)[0]?.append(make("div", "departure", `${number} →`));
    if (come) cellsAt(day, period + hour, pane)[0]?.append(make("div", `arrival ${colour}`, `→ ${number} ${step.firstElementChild.textContent}`));
  }
  return gone || come;
}

export function drawChain() {
  clearMarks();
  const steps = [...document.querySelectorAll(".chain:has(:checked) li")];
  if (!steps.length) return;
  for (const pane of document.querySelectorAll(".pane")) {
    const touched = steps.filter((step, index) => drawStep(step, index + 1, pane));
    pane.hidden = !touched.length && pane.matches("#beside *");
  }
}
