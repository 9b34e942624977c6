// The editor's comforts. Without this file, each of its buttons still works through the server.
const form = document.getElementById("editor");
const place = `scroll ${form.dataset.iri}`;
let isUnsaved = "unsaved" in form.dataset;

for (const kind of ["input", "change"]) form.addEventListener(kind, () => { isUnsaved = true; });
form.addEventListener("submit", ({ submitter }) => {
  isUnsaved = false;
  if (!submitter?.closest(".save-bar") || "fills" in form.dataset) sessionStorage[place] = scrollY;
});
addEventListener("beforeunload", event => { if (isUnsaved) event.preventDefault(); });
if (sessionStorage[place] && !document.querySelector("[role=alert]")) scrollTo(0, sessionStorage[place]);
delete sessionStorage[place];

addEventListener("keydown", event => {
  // By its place on the keyboard too, for layouts that have no Latin letters.
  const isS = event.key === "s" || (event.code === "KeyS" && !/^[a-z]$/i.test(event.key));
  if (!isS || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  event.preventDefault();
  document.getElementById("save").click();
});

form.addEventListener("change", ({ target }) => {
  const isPicked = target.tagName === "SELECT" || target.nextElementSibling?.value;
  const fills = "fills" in target.dataset && isPicked;
  if (!(fills || target.type === "file" || target.name === "kind")) return;
  form.dataset.fills = "";
  document.getElementById("check").click();
});

form.addEventListener("click", event => {
  const button = event.target.closest("button.add, button.remove");
  if (!button) return;
  event.preventDefault();
  const field = button.closest(".field");
  const template = field.querySelector(":scope > .values > template");
  if (button.matches(".remove")) {
    button.parentElement.remove();
    isUnsaved = true;
    const adder = field.querySelector(":scope > .values > .add");
    adder.hidden = false;
    adder.focus();
  } else {
    const row = template.innerHTML.replaceAll(template.dataset.mark, field.dataset.next++);
    template.insertAdjacentHTML("beforebegin", row);
    template.previousElementSibling.querySelector("input, textarea, select").focus();
  }
});

if (form.dataset.lease) {
  const notice = document.getElementById("holder");
  const { iri, lease, page, seconds } = form.dataset;
  const fields = { uri: iri, page, csrf_token: form.elements.csrf_token.value };
  setInterval(async () => {
    try {
      const response = await fetch(lease, { method: "POST", body: new URLSearchParams(fields) });
      if (!response.ok) throw new Error(response.statusText);
      const { holder } = await response.json();
      notice.textContent = holder ? notice.dataset.text.replace("{}", () => holder) : "";
    } catch {
      notice.textContent = notice.dataset.lost;
    }
    notice.hidden = !notice.textContent;
  }, seconds * 1000);
  addEventListener("pagehide", () => {
    navigator.sendBeacon(lease, new URLSearchParams({ ...fields, release: "" }));
  });
}
