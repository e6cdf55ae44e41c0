// Painting a strip of weeks. The strip and the text beside it follow each other, and it is the text that is sent.
function connect(strip) {
  const field = document.getElementById(strip.dataset.field);
  const weeks = [...strip.children];
  const held = () => weeks.map((week) => week.ariaPressed === "true");
  let stroke = null;
  let stroked = false;

  function read() {
    const ranges = [...field.value.matchAll(/(\d+)(?:\s*(?:[-–—]|to|al?)\s*(\d+))?/g)];
    weeks.forEach((week, n) => {
      week.ariaPressed = ranges.some(([, from, to = from]) => Number(from) <= n + 1 && n + 1 <= Number(to));
    });
  }

  function paint({ from, before }, to) {
    const marks = before.map((mark, n) => ((n - from) * (n - to) <= 0 ? !before[from] : mark));
    const runs = [...marks.map(Number).join("").matchAll(/1+/g)];
    field.value = runs.map(({ index, 0: run }) => (run.length > 1 ? `${index + 1}-${index + run.length}` : index + 1)).join(", ");
    read();
  }

  // A finger scrolls, and its tap arrives as a click, as a key does.
  strip.addEventListener("pointerdown", ({ target, button, pointerType }) => {
    stroked = !button && pointerType !== "touch" && weeks.includes(target);
    stroke = stroked ? { from: weeks.indexOf(target), before: held() } : null;
    if (stroke) paint(stroke, stroke.from);
  });
  strip.addEventListener("pointerover", ({ target }) => {
    if (stroke && weeks.includes(target)) paint(stroke, weeks.indexOf(target));
  });
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => { stroke = null; });
  strip.addEventListener("click", ({ target, detail }) => {
    const from = weeks.indexOf(target);
    if (from >= 0 && (detail === 0 || !stroked)) paint({ from, before: held() }, from);
  });
  field.addEventListener("input", read);
  read();
}

document.querySelectorAll(".strip[data-field]").forEach(connect);
