// What every page needs: the CSRF token on requests, and a word to the user when one fails.
import "./redrawing.js";

const toast = document.getElementById("toast");
let timer;

const headers = { "X-CSRFToken": toast.dataset.csrf, "HX-Request": "true" };

export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export async function fetchJSON(url, options) {
  const response = await fetch(url, { headers, ...options });
  if (response.headers.has("HX-Redirect")) location.assign(response.headers.get("HX-Redirect"));
  if (response.ok) return response.json();
  const explained = response.headers.get("Content-Type")?.startsWith("text/plain");
  throw Object.assign(new Error(response.statusText), { reason: explained && (await response.text()) });
}

export function tell(message) {
  toast.textContent = message || toast.dataset.failed;
  toast.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(() => { toast.hidden = true; }, 8000);
}

document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRFToken"] = toast.dataset.csrf;
});
document.addEventListener("htmx:sendError", () => tell());
document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  tell(xhr.getResponseHeader("Content-Type")?.startsWith("text/plain") && xhr.responseText);
});
document.addEventListener("htmx:load", ({ target }) => {
  const inUse = document.activeElement.closest("[data-focus]") && target.contains(document.activeElement);
  if (!inUse) target.querySelector("[data-focus] input:not([type=hidden])")?.focus();
  for (const zone of target.querySelectorAll("[data-zone]")) zone.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
  for (const time of target.querySelectorAll("time")) {
    const style = { dateStyle: "medium", timeStyle: "short" };
    time.textContent = new Date(time.dateTime).toLocaleString(document.documentElement.lang, style);
  }
});
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit]")) target.form.requestSubmit();
});

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toUpperCase();
document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-filter]")) return;
  const words = folded(target.value).split(/\s+/);
  for (const label of target.parentElement.querySelectorAll("label, li")) {
    const text = folded(label.textContent);
    label.hidden = !words.every((word) => text.includes(word));
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-filter]")) event.preventDefault();
});
document.addEventListener("click", (event) => {
  if (event.target.closest("[data-back]")) history.back();
  if (event.target.closest("[data-print]")) print();
  const { copy, copied } = event.target.dataset;
  // The clipboard is closed to plain HTTP on other hosts. There the address is selected instead.
  if (copy) event.target.closest("tr").querySelector("input").select();
  if (copy) navigator.clipboard?.writeText(copy).then(() => { event.target.textContent = copied; });
  if (event.target.matches("input[readonly]")) event.target.select();
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(event.target);
});
