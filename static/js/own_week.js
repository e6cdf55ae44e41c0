// A student's own week, on the published page and the exported website. The choice lives in the address alone.
// It is no module, since browsers refuse those from file://.
{
  const MOST_FOUND = 12;
  const byId = (id) => document.getElementById(id);
  const offer = JSON.parse(byId("offer").textContent);
  const words = byId("own-week").dataset;
  const items = Object.fromEntries(["groups", "courses"].map((kind) => [kind, new Map(offer[kind].map((item) => [item.key, item]))]));
  const calendar = byId("address")?.value;
  const chosen = {};
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.filter(Boolean));
    return element;
  }

  const groups = () => [...chosen.groups].map((key) => items.groups.get(key));
  const required = () => new Set(groups().flatMap((group) => group.courses));
  const options = () => new Map(groups().flatMap((group) => group.options));
  const when = (lecture) => `${offer.days[lecture.day]} ${lecture.time}${lecture.some_weeks && ` (${lecture.some_weeks})`}`;
  const covers = (lecture, period) => lecture.period <= period && period < lecture.period + lecture.length;
  const meet = (one, other) => one.day === other.day
    && (covers(one, other.period) || covers(other, one.period))
    && [...one.weeks].some((held, week) => held === "1" && other.weeks[week] === "1");

  function chosenLectures() {
    const courses = [...new Set([...required(), ...chosen.courses])].map((key) => items.courses.get(key));
    const lectures = courses.flatMap((course) => course.lectures.map((lecture) => ({ ...lecture, course })));
    return lectures.sort((one, other) => one.day - other.day || one.period - other.period);
  }

  function checkbox(kind, key) {
    const item = items[kind].get(key);
    const box = make("input", { type: "checkbox", name: kind, value: key, checked: chosen[kind].has(key) });
    const title = item.title && !item.name.includes(item.title) && item.title;
    const about = kind === "groups" ? words.group : [title, ...item.lectures.map(when)].filter(Boolean).join(" · ");
    const clash = make("em", { className: "badge broken", hidden: true }, words.clash);
    return make("label", { className: "choice" }, box, make("span", {}, make("b", {}, item.name), " ", clash, make("small", {}, about)));
  }

  function drawOffered() {
    const sets = new Map();
    const add = (title, kind, key) => sets.set(title, [...sets.get(title) ?? [], checkbox(kind, key)]);
    const own = options();
    for (const [key, title] of own) add(title || words.options, "courses", key);
    for (const key of [...chosen.groups].slice(1)) add(words.others, "groups", key);
    for (const key of chosen.courses) if (!own.has(key)) add(words.others, "courses", key);
    byId("offered").replaceChildren(...[...sets].map(([title, boxes]) => make("fieldset", {}, make("legend", {}, title), ...boxes)));
    if (byId("group")) byId("group").value = [...chosen.groups][0] ?? "";
  }

  // A student may be in a second group, so groups are found too.
  function drawFound() {
    const wanted = folded(byId("wanted").value).split(/\s+/).filter(Boolean);
    const listed = { courses: new Set([...required(), ...options().keys(), ...chosen.courses]), groups: chosen.groups };
    const matches = (item) => wanted.every((word) => folded(`${item.name} ${item.title ?? ""}`).includes(word));
    const found = ["groups", "courses"].flatMap((kind) => (
      offer[kind].filter((item) => wanted.length && !listed[kind].has(item.key) && matches(item)).map((item) => [kind, item.key])
    ));
    byId("found").replaceChildren(...found.slice(0, MOST_FOUND).map((item) => checkbox(...item)));
    byId("no-match").hidden = !wanted.length || found.length > 0;
    byId("more-matches").hidden = found.length <= MOST_FOUND;
  }

  // Whether ticked or not, so that a clash is seen before it is chosen.
  function markChoices(lectures) {
    for (const box of document.querySelectorAll("#own-week [name=courses]")) {
      const course = items.courses.get(box.value);
      const clashes = lectures.some((other) => other.course !== course && course.lectures.some((own) => meet(own, other)));
      box.closest("label").querySelector("em").hidden = !clashes;
    }
  }

  function card(lecture) {
    return [
      make("b", {}, lecture.course.title), " ",
      lecture.clashes && make("em", { className: "badge broken" }, `⚠ ${words.clash}`),
      lecture.changed && make("em", { className: "badge" }, words.changed),
      ...[lecture.held, lecture.details].map((line) => line && make("small", {}, line)),
    ];
  }

  const style = (lecture) => ({ className: `c${lecture.course.colour}${lecture.clashes ? " clash" : ""}` });

  function drawAgenda(lectures) {
    document.querySelector(".agenda").replaceChildren(...offer.days.flatMap((name, day) => {
      const lines = lectures.filter((x) => x.day === day).map((x) => make("li", style(x), make("span", {}, x.time), make("span", {}, ...card(x))));
      return [make("h2", {}, name), make("ul", {}, ...lines, !lines.length && make("li", { className: "muted" }, words.none))];
    }));
  }

  // Lectures that overlap share one cell, as tall as they are together.
  function cellAt(lectures, period) {
    if (lectures.some((x) => x.period < period && covers(x, period))) return null;
    const inside = [];
    let end = period + 1;
    for (const lecture of lectures.filter((x) => x.period >= period)) {
      if (lecture.period >= end) break;
      inside.push(lecture);
      end = Math.max(end, lecture.period + lecture.length);
    }
    const cards = inside.map((x) => make("p", style(x), make("small", { className: "own-time" }, x.time), ...card(x)));
    return make("td", { rowSpan: end - period, className: "abreast" }, make("div", {}, ...cards));
  }

  function drawTable(lectures) {
    const [first, end] = [Math.min(...lectures.map((x) => x.period)), Math.max(...lectures.map((x) => x.period + x.length))];
    const days = offer.days.map((_name, day) => lectures.filter((x) => x.day === day));
    const rows = offer.periods.map((time, period) => first <= period && period < end
      && make("tr", {}, make("th", { scope: "row" }, time), ...days.map((its) => cellAt(its, period))));
    const headings = [words.time, ...offer.days].map((name) => make("th", { scope: "col" }, name));
    const table = document.querySelector(".week");
    table.replaceChildren(make("thead", {}, make("tr", {}, ...headings)), make("tbody", {}, ...rows));
    table.classList.toggle("long", end - first > 8);
  }

  function drawWeek() {
    const lectures = chosenLectures();
    const pairs = lectures.flatMap((one, n) => lectures.slice(n + 1).filter((other) => meet(one, other)).map((other) => [one, other]));
    for (const lecture of pairs.flat()) lecture.clashes = true;
    const told = pairs.map(([one, other]) => make("li", {}, `${when(other)}: ${one.course.name}, ${other.course.name}`));
    byId("clashes").querySelector("ul").replaceChildren(...told);
    byId("clashes").hidden = !pairs.length;
    byId("nothing-chosen").hidden = chosen.groups.size + chosen.courses.size > 0;
    for (const part of document.querySelectorAll("[data-when-chosen]")) part.hidden = !byId("nothing-chosen").hidden;
    markChoices(lectures);
    drawAgenda(lectures);
    drawTable(lectures);
  }

  function choice() {
    return Object.entries(chosen).filter(([, keys]) => keys.size).map(([kind, keys]) => `${kind}=${[...keys].join("-")}`).join("&");
  }

  function pointLinks() {
    const afterLanguage = document.querySelector("[name=next]");
    if (afterLanguage) afterLanguage.value = `${location.pathname}#${choice()}`;
    if (!calendar) return;
    const address = byId("address").value = `${calendar}?${choice()}`;
    byId("subscribe").href = address.replace(/^https?:/, "webcal:");
    byId("calendar-file")?.setAttribute("href", address);
  }

  function readAddress() {
    const given = new URLSearchParams(location.hash.slice(1));
    byId("withdrawn").hidden = true;
    for (const [kind, merged] of [["groups", offer.merged.group], ["courses", offer.merged.course]]) {
      const keys = (given.get(kind)?.match(/\d+/g) ?? []).map((key) => merged[key] ?? key);
      chosen[kind] = new Set(keys.filter((key) => items[kind].has(key)));
      if (keys.some((key) => !items[kind].has(key))) byId("withdrawn").hidden = false;
    }
    drawOffered();
    drawFound();
    drawWeek();
    pointLinks();
  }

  function changeGroup(key) {
    const former = options();
    chosen.groups = new Set([key, ...[...chosen.groups].slice(1)].filter(Boolean));
    for (const course of former.keys()) if (!options().has(course)) chosen.courses.delete(course);
  }

  byId("own-week").addEventListener("change", ({ target }) => {
    if (target.id === "wanted") return;
    if (target.id === "group") changeGroup(target.value);
    else chosen[target.name][target.checked ? "add" : "delete"](target.value);
    const wasFound = byId("found").contains(target);
    if (wasFound) byId("wanted").value = "";
    if (wasFound || target.name !== "courses") {
      drawOffered();
      drawFound();
    }
    if (wasFound) document.querySelector(`#offered [name=${target.name}][value="${target.value}"]`)?.focus();
    byId("withdrawn").hidden = true;
    history.replaceState(null, "", `#${choice()}`);
    drawWeek();
    pointLinks();
  });
  byId("wanted").addEventListener("input", () => {
    drawFound();
    markChoices(chosenLectures());
  });
  addEventListener("hashchange", readAddress);
  readAddress();
}
