// Loads a concept's branch when it is first opened. Without this, the branch links to its page.
document.addEventListener("toggle", async ({ target }) => {
  const source = target.dataset?.branch;
  if (!source || !target.open) return;
  const response = await fetch(source);
  if (!response.ok) return;
  delete target.dataset.branch;
  target.lastElementChild.outerHTML = await response.text();
}, true);
