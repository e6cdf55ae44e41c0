// What is drawn over the weeks: each cell's verdict on the lecture in hand, and a chain of moves.
const cellsAt = (day, period, within = document) => within.querySelectorAll(`td[data-day="${day}"][data-period="${period}"]`);
const make = (tag, className, textContent = "") => Object.assign(document.createElement(tag), { className, textContent });

export function clearMarks() {
  for (const mark of document.querySelectorAll(".verdict, .arrival, .departure")) mark.remove();
  showWords(null);
}

// A lecture that may change its weeks has a part of each cell for each pattern.
export function showVerdict({ day, period, weeks, part = 0, label, state, figure, words }, parts) {
  for (const cell of cellsAt(day, period)) {
    const verdict = cell.appendChild(make("div", `verdict ${state}`));
    verdict.append(make("b", "", figure), make("span", "unseen", words));
    verdict.firstChild.ariaHidden = true;
    Object.assign(verdict.dataset, { weeks, part }, label && { label });
    if (parts > 1) Object.assign(verdict.style, { left: `calc(${100 * part / parts}% + 1px)`, width: `calc(${100 / parts}% - 2px)` });
  }
}

// The words for the verdict under the pointer or the focus, or else the line's own hint.
export function showWords(verdict) {
  const line = document.getElementById("words");
  if (!line) return;
  line.dataset.hint ??= line.textContent;
  document.querySelector(".verdict.aimed")?.classList.remove("aimed");
  line.textContent = line.title = verdict?.lastChild.textContent ?? line.dataset.hint;
  line.className = verdict ? verdict.classList[1] : "hint";
  verdict?.classList.add("aimed");
}

function drawStep(step, number, pane) {
  const { leaves, joins, from, to, length, colour, halves } = step.dataset;
  const [oldHalf, half] = halves.split(",");
  const [[oldDay, oldPeriod], [day, period]] = [from, to].map((place) => place.split(" ").map(Number));
  const [gone, come] = [leaves, joins].map((weeks) => weeks.split(" ").includes(pane.dataset.week));
  for (let hour = 0; hour < length; hour += 1) {
    if (gone) cellsAt(oldDay, oldPeriod + hour, pane)[0]?.append(make("div", `departure ${oldHalf}`, `${number} →`));
    if (come) cellsAt(day, period + hour, pane)[0]?.append(make("div", `arrival ${colour} ${half}`, `→ ${number} ${step.firstElementChild.textContent}`));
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
