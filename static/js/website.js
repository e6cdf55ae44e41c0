// For the exported website. It is no module, since browsers refuse those from file://.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

document.querySelector("main > [type=search]")?.addEventListener("input", ({ target }) => {
  const words = folded(target.value).split(/\s+/);
  for (const name of document.querySelectorAll(".names span")) {
    name.closest("li").hidden = !words.every((word) => folded(name.textContent).includes(word));
  }
  for (const section of document.querySelectorAll("section")) section.hidden = !section.querySelector("li:not([hidden])");
  document.getElementById("nobody").hidden = Boolean(document.querySelector("section:not([hidden])"));
});
document.querySelector("[data-print]")?.addEventListener("click", () => print());
