// Offers concepts and codes under an input as it is typed in. A pick goes into the hidden input after it.
{
  const editor = document.getElementById("editor");
  const list = Object.assign(document.createElement("ul"), { id: "offers", role: "listbox" });
  let input = null;

  const close = () => {
    list.remove();
    input?.setAttribute("aria-expanded", "false");
    input?.removeAttribute("aria-activedescendant");
  };
  const pick = option => {
    input.value = option.textContent;
    input.nextElementSibling.value = option.title;
    input.classList.add("linked");
    close();
    input.dispatchEvent(new Event("change", { bubbles: true }));
  };

  editor.addEventListener("input", async ({ target }) => {
    if (!("complete" in target.dataset)) return;
    const typed = target.value;
    target.nextElementSibling.value = "";
    target.classList.remove("linked");
    const address = `${editor.dataset.completions}?${target.dataset.complete}&q=${encodeURIComponent(typed)}`;
    const offers = typed.trim() ? await fetch(address).then(r => r.json()).catch(() => []) : [];
    if (target.value !== typed || document.activeElement !== target) return;
    close();
    if (!offers.length) return;
    input = target;
    list.replaceChildren(...offers.map(({ iri, label }, number) => Object.assign(
      document.createElement("li"), { id: `offer-${number}`, role: "option", title: iri, textContent: label },
    )));
    list.ariaLabel = input.ariaLabel;
    Object.assign(input, { role: "combobox", ariaExpanded: "true" }).setAttribute("aria-controls", list.id);
    input.parentElement.append(list);
  });

  editor.addEventListener("keydown", event => {
    if (!list.isConnected) return;
    const options = [...list.children];
    const at = options.findIndex(option => option.ariaSelected === "true");
    const next = { ArrowDown: (at + 1) % options.length, ArrowUp: (at > 0 ? at : options.length) - 1 }[event.key];
    if (next !== undefined) {
      options.forEach((option, number) => { option.ariaSelected = String(number === next); });
      input.setAttribute("aria-activedescendant", options[next].id);
    } else if (event.key === "Enter" && at >= 0) pick(options[at]);
    else if (event.key === "Enter" || event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  editor.addEventListener("focusout", close);
  list.addEventListener("mousedown", event => {
    event.preventDefault();
    if (event.target.role === "option") pick(event.target);
  });
}
