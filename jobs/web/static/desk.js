// Conveniences only: every page works without this file.
"use strict";

const POLL_MS = { busy: 700, idle: 5000 };
// A page that answers a refused form holds words that a reload would lose.
let hasTyping = "answered" in document.body.dataset;
let isLeaving = false;
// A reload would cancel a link that is being followed. A download also starts so, and leaves the page here.
const LINK_MS = 20000;
let linkedAt = -Infinity;
addEventListener("beforeunload", () => { linkedAt = performance.now(); });
document.addEventListener("input", () => { hasTyping = true; });

async function followJobs() {
  const strip = document.getElementById("progress");
  const [bar, words] = [strip.querySelector("progress"), strip.querySelector("span")];
  const show = (text, isWorking) => {
    strip.hidden = !text;
    bar.hidden = !isWorking;
    if (words.textContent !== text) words.textContent = text;
  };
  let pause = POLL_MS.idle;
  try {
    const now = await (await fetch("/progress")).json();
    const isBehind = String(now.changes) !== strip.dataset.changes;
    if (now.busy) {
      pause = POLL_MS.busy;
      if (now.total > 1) Object.assign(bar, { max: now.total, value: now.done });
      else bar.removeAttribute("value");
    } else if (isBehind && !hasTyping && !isLeaving && performance.now() - linkedAt > LINK_MS) {
      // A reload takes a moment, and whoever starts to type meanwhile must not lose the words.
      document.addEventListener("input", () => { stop(); followJobs(); }, { once: true });
      location.reload();
      return;
    }
    show(now.busy ? now.words : isBehind ? strip.dataset.ready : "", now.busy);
  } catch {
    if (!isLeaving) show(strip.dataset.lost, false);
  }
  setTimeout(followJobs, pause);
}

if (document.getElementById("progress")) setTimeout(followJobs, POLL_MS.busy);

// Reading a large file or rewriting a draft takes a while: show it, and take no second click.
document.addEventListener("submit", (event) => {
  // A download leaves the page here, and so does a question that is asked twice.
  if (event.target.matches(".download") || event.target.method === "get") return;
  if (isLeaving) event.preventDefault();
  isLeaving = true;
  event.submitter?.setAttribute("aria-busy", "true");
});
// The page is still here if it came back from the history, or if the request was given up.
const stayed = () => {
  isLeaving = false;
  document.querySelector("[aria-busy]")?.removeAttribute("aria-busy");
};
addEventListener("pageshow", stayed);
document.addEventListener("input", stayed);

// Every listener is the document's, since a change of language replaces the body.
document.addEventListener("change", ({ target }) => {
  if (target.matches("input[data-most]")) {
    target.setCustomValidity(target.files[0]?.size > Number(target.dataset.most) ? target.dataset.tooLarge : "");
    target.reportValidity();
    if (target.files.length) target.parentNode.querySelector(".kept")?.remove();
  }
  if (target.closest(".cells")) target.form.querySelector("button[value=apply]").classList.add("main");
});

for (const kind of ["dragover", "dragleave", "drop"]) {
  addEventListener(kind, (event) => {
    const input = document.querySelector(".drop input");
    if (!input) return;
    event.preventDefault();
    input.closest(".drop").classList.toggle("over", kind === "dragover");
    if (kind !== "drop" || !event.dataTransfer.files.length) return;
    const first = new DataTransfer();
    first.items.add(event.dataTransfer.files[0]);
    input.files = first.files;
    for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
  });
}

// The other language's page takes this one's place, and its controls take what was typed or chosen.
// A form in use also keeps its hidden fields, which say what version it showed.
const carried = new Map();
const edited = new WeakSet();
document.addEventListener("input", ({ target }) => edited.add(target));
const controls = () => [...document.querySelectorAll("main form [name]:not(button)")];
const isTick = (control) => ["checkbox", "radio"].includes(control.type);
// A control with a language of its own, such as a summary, gets its words back in that language only.
const keyOf = (control) => [
  control.form.getAttribute("action"), control.form.querySelector("input[name=action]")?.value,
  control.name, control.lang, control.type, isTick(control) ? control.value : "",
].join(" ");

function takeBack(control) {
  const old = carried.get(keyOf(control));
  if (!old) return;
  if (control.type === "file") {
    control.files = old.files;
    control.after(...old.parentNode.querySelectorAll(".kept"));
  } else if (isTick(control)) control.checked = old.checked;
  else control.value = old.value;
  if (edited.has(old)) edited.add(control);
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a.language");
  if (!link || !hasTyping) return;
  event.preventDefault();
  const answer = await fetch(link.href);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  const isAnswered = "answered" in document.body.dataset;
  const inUse = new Set(controls().filter((each) => isAnswered || edited.has(each)).map((each) => each.form));
  for (const control of controls().filter((each) => inUse.has(each.form))) carried.set(keyOf(control), control);
  const open = [...document.querySelectorAll("details")].map((each) => each.open);
  document.documentElement.lang = page.documentElement.lang;
  document.title = page.title;
  document.body.replaceChildren(...page.body.childNodes);
  history.replaceState(null, "", link.href);
  document.querySelectorAll("details").forEach((each, n) => { each.open = open[n] ?? each.open; });
  controls().forEach(takeBack);
});

document.querySelector("main [role=alert][id]")?.scrollIntoView({ block: "center" });
document.querySelector("[aria-invalid]")?.focus();
