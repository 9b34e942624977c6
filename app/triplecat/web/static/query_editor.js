// Colours the query, in a layer under its textarea, and adds the query page's other comforts.
import { addCompletion } from "./query_completion.js";
import { tokensOf } from "./query_tokens.js";

// Colouring more than this at each key would make typing slow.
const MAX_COLOURED = 30000;
const textarea = document.getElementById("query");
const layer = Object.assign(document.createElement("pre"), { ariaHidden: "true" });
const span = (className, textContent = "") => Object.assign(document.createElement("span"), { className, textContent });

function colour() {
  const query = textarea.value;
  const lines = [span("line")];
  for (const { kind, text } of query.length > MAX_COLOURED ? [{ kind: "other", text: query }] : tokensOf(query)) {
    text.split("\n").forEach((part, number) => {
      if (number) lines.push(span("line"));
      if (part) lines.at(-1).append(span(kind, part));
    });
  }
  layer.replaceChildren(...lines);
  textarea.scrollTop = 0;
}

function caretBox(position) {
  const before = textarea.value.slice(0, position).split("\n");
  const line = layer.children[before.length - 1];
  let column = before.at(-1).length;
  for (const { firstChild: text } of line.children) {
    if (column <= text.length) {
      const range = new Range();
      range.setStart(text, column);
      range.setEnd(text, column);
      return range.getBoundingClientRect();
    }
    column -= text.length;
  }
  return line.getBoundingClientRect();
}

textarea.before(layer);
textarea.parentElement.classList.add("coloured");
textarea.addEventListener("input", colour);
textarea.addEventListener("scroll", () => { layer.scrollLeft = textarea.scrollLeft; });
colour();
addCompletion(textarea, caretBox);

const faultyLine = /\bline (\d+)/.exec(document.querySelector(".error")?.textContent)?.[1];
layer.children[faultyLine - 1]?.classList.add("faulty");

document.getElementById("keys").hidden = false;
textarea.addEventListener("keydown", event => {
  if (event.key !== "Enter" || event.defaultPrevented || event.isComposing) return;
  event.preventDefault();
  if (event.ctrlKey || event.metaKey) return textarea.form.requestSubmit();
  const line = textarea.value.slice(0, textarea.selectionStart).split("\n").at(-1);
  const indent = /^[ \t]*/.exec(line)[0] + (line.trimEnd().endsWith("{") ? "  " : "");
  document.execCommand("insertText", false, `\n${indent}`);
});

// A browser that is sent to the address it is at would only scroll to the results.
textarea.form.addEventListener("submit", event => {
  if (location.search !== `?${new URLSearchParams(new FormData(textarea.form))}`.replaceAll("%0A", "%0D%0A")) return;
  event.preventDefault();
  location.reload();
});

const sift = document.getElementById("sift");
const terms = document.querySelectorAll(".terms li");
sift.hidden = !terms.length;
sift.addEventListener("input", () => {
  const wanted = sift.value.trim().toLowerCase();
  for (const term of terms) term.hidden = !term.querySelector("a").textContent.toLowerCase().includes(wanted);
  for (const list of document.querySelectorAll(".terms")) list.open = Boolean(list.querySelector("li:not([hidden])"));
});

// Where there is no clipboard, it stays a link to the result.
const share = document.getElementById("share");
share?.addEventListener("click", event => {
  if (!navigator.clipboard || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  navigator.clipboard.writeText(share.href).then(() => { share.textContent = share.dataset.copied; }, () => location.assign(share.href));
});
