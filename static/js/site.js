// What every page needs: the CSRF token on requests, and a word to the user when one fails.
const toast = document.getElementById("toast");
let timer;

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
document.addEventListener("click", (event) => {
  if (event.target.closest("[data-back]")) history.back();
});
