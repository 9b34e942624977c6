// Offers the prefixes, classes and properties of the panel, and the query's variables, at the caret.
import { beginsKeyword, tokensOf } from "./query_tokens.js";

const MAX_OFFERS = 10;
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const prefixOf = name => /^([\w-]+):/.exec(name)?.[1];

// `caretBox` gives the place on the screen of a position in the text.
export function addCompletion(textarea, caretBox) {
  const namespaces = new Map(Object.entries(JSON.parse(textarea.dataset.prefixes)));
  const terms = Array.from(document.querySelectorAll(".terms li"), item => {
    const [name, label, count] = ["code", "span", "data"].map(tag => item.querySelector(tag).textContent);
    return { name, label, count, uses: Number(item.querySelector("data").value) };
  }).sort((one, other) => other.uses - one.uses);
  terms.push({ name: "text:query", label: "" });
  const prefixes = [...new Set([...terms.map(term => prefixOf(term.name)), "xsd"])]
    .filter(prefix => namespaces.has(prefix))
    .map(prefix => ({ name: `${prefix}:`, label: namespaces.get(prefix) }));
  const list = element("ul", { id: "offers", className: "offers", role: "listbox", ariaLabel: textarea.dataset.offers });
  let offers = [];
  let chosen = -1;
  let typed = null;
  let isInserting = false;
  textarea.ariaAutoComplete = "list";

  function offersFor(token, tokens) {
    const text = token.text.toLowerCase();
    const begins = offer => offer.name.toLowerCase().startsWith(text);
    if (token.kind === "variable") {
      const names = tokens.filter(other => other.kind === "variable" && other.start !== token.start).map(other => other.text);
      return [...new Set(names)].map(name => ({ name, label: "" })).filter(begins);
    }
    if (token.isDeclaration) return prefixes.filter(begins);
    if (token.kind === "name") return terms.filter(begins);
    const mentions = terms.filter(term => `${term.name} ${term.label}`.toLowerCase().includes(text));
    return [...(text ? prefixes.filter(begins) : []), ...mentions];
  }

  function open(isAsked) {
    close();
    const caret = textarea.selectionEnd;
    const tokens = tokensOf(textarea.value);
    const found = tokens.find(token => token.start < caret && caret <= token.end);
    if (["comment", "string", "address", "number"].includes(found?.kind)) return;
    const token = found && found.kind !== "other" ? found : { kind: "word", text: "", start: caret, end: caret };
    typed = { ...token, isDeclaration: /\bprefix\s+$/i.test(textarea.value.slice(0, token.start)) };
    const isWord = ["word", "keyword"].includes(token.kind);
    if (!isAsked && (caret < token.end || (isWord && !typed.isDeclaration && beginsKeyword(token.text)))) return;
    offers = offersFor(typed, tokens).slice(0, MAX_OFFERS);
    // After a whole name, Enter must begin a new line.
    const isWhole = !typed.isDeclaration && offers.some(offer => offer.name === token.text);
    if (!offers.length || (isWhole && !isAsked)) return;
    list.replaceChildren(...offers.map(({ name, label, count }, number) => {
      const option = element("li", { id: `offer-${number}`, role: "option" });
      option.append(element("code", { textContent: name }), " ", element("span", { textContent: label }), " ", element("small", { textContent: count }));
      return option;
    }));
    textarea.after(list);
    textarea.setAttribute("aria-controls", list.id);
    const [frame, box] = [textarea.getBoundingClientRect(), caretBox(token.start)];
    list.style.top = `${box.bottom - frame.top + 4}px`;
    list.style.left = `${Math.max(0, Math.min(box.left - frame.left, frame.width - list.offsetWidth))}px`;
    // A new variable may well begin like an old one.
    choose(token.kind === "variable" && !isAsked ? -1 : 0);
  }

  function close() {
    list.remove();
    textarea.removeAttribute("aria-controls");
    textarea.removeAttribute("aria-activedescendant");
  }

  function choose(number) {
    chosen = number;
    [...list.children].forEach((option, each) => { option.ariaSelected = String(each === number); });
    if (number >= 0) textarea.setAttribute("aria-activedescendant", `offer-${number}`);
  }

  function insert(text, start, end) {
    textarea.setSelectionRange(start, end);
    isInserting = true;
    // Unlike setRangeText, this can be undone.
    document.execCommand("insertText", false, text);
    isInserting = false;
  }

  function accept({ name }) {
    close();
    const prefix = prefixOf(name);
    const binding = `${prefix}: <${namespaces.get(prefix)}>`;
    if (typed.isDeclaration) return insert(binding, typed.start, typed.end);
    const isPrefix = name.endsWith(":");
    const text = isPrefix || textarea.value[typed.end] === " " ? name : `${name} `;
    const isMissing = namespaces.has(prefix) && !new RegExp(`\\bprefix\\s*${prefix}:`, "i").test(textarea.value);
    const line = isMissing ? `PREFIX ${binding}\n` : "";
    if (line) insert(line, 0, 0);
    insert(text, typed.start + line.length, typed.end + line.length);
    if (isPrefix) open(true);
  }

  textarea.addEventListener("input", event => {
    if (isInserting) return;
    if (/^insert(Composition)?Text$/.test(event.inputType) || list.isConnected) open(false);
  });
  textarea.addEventListener("keydown", event => {
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (event.isComposing) return;
    if (event.ctrlKey && event.code === "Space") open(true);
    else if (!list.isConnected || !isPlain) return;
    else if (event.key === "ArrowDown") choose((chosen + 1) % offers.length);
    else if (event.key === "ArrowUp") choose((chosen > 0 ? chosen : offers.length) - 1);
    else if (event.key === "Tab" || (event.key === "Enter" && chosen >= 0)) accept(offers[Math.max(chosen, 0)]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  textarea.addEventListener("keyup", event => {
    if (/^(ArrowLeft|ArrowRight|Home|End|Page)/.test(event.key)) close();
  });
  textarea.addEventListener("blur", close);
  textarea.addEventListener("click", close);
  list.addEventListener("mousedown", event => {
    event.preventDefault();
    const option = event.target.closest("li");
    if (option) accept(offers[[...list.children].indexOf(option)]);
  });
}
