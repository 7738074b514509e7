// Asks for the answer at each change to the plan, and shows only the newest.
"use strict";

const form = document.getElementById("plan");
const answer = document.getElementById("answer");
const says = document.getElementById("says");
const SETTLING_MS = 80;
let touched = []; // Oldest first: of two choices that clash, the server keeps the later.
let asking = new AbortController();
let views = firstCharts;
let pause;

function fields() {
  const system = form.elements.system.value === "current-law" ? "today" : "accounts";
  const applies = (input) => (input.closest("[data-for]")?.dataset.for ?? system) === system;
  return [...form.querySelectorAll("input[name]")].filter(applies);
}

function query(orders) {
  const chosen = fields().filter((input) => input.checked || !/radio|checkbox/.test(input.type));
  chosen.sort((a, b) => touched.indexOf(a) - touched.indexOf(b));
  const pairs = chosen.map((input) => [input.name, input.validity.badInput ? "?" : input.value]);
  return new URLSearchParams([...pairs, ...Object.entries(orders)]);
}

function fillIn(address) {
  const plan = new URL(address, location).searchParams;
  const codes = (plan.get("reform") ?? "").split(" ");
  for (const input of fields()) {
    if (input.type === "checkbox") input.checked = codes.includes(input.value);
    if (input.type !== "number") continue;
    const value = plan.get(input.name) ?? input.dataset.rest;
    if (Number(input.value || input.dataset.rest) === Number(value)) continue;
    for (const own of input.parentNode.querySelectorAll("input")) own.value = value;
  }
  history.replaceState(null, "", address);
}

function withdraw() {
  clearTimeout(pause);
  asking.abort();
  answer.setAttribute("aria-busy", "true");
}

async function ask(orders = {}) {
  withdraw();
  const { signal } = (asking = new AbortController());
  if (orders.close) says.textContent = "Solving…";
  try {
    const reply = await fetch(`/answer?${query({ settle: 1, ...orders })}`, { signal });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (!reply.ok) throw new Error(reply.status);
    for (const chart of await views) chart.finalize();
    signal.throwIfAborted();
    const found = page.body.firstElementChild;
    answer.style.minHeight = `${answer.offsetHeight}px`; // Or the page would jump while it draws.
    answer.replaceChildren(found);
    says.textContent = found.dataset.says;
    if (found.dataset.plan) fillIn(found.dataset.plan);
    await (views = drawCharts(answer).catch(() => []));
    answer.style.minHeight = "";
  } catch {
    if (signal.aborted) return;
    answer.replaceChildren();
    says.textContent = "The server does not answer. Change the plan to try again.";
  }
  if (!signal.aborted) answer.setAttribute("aria-busy", "false");
}

form.addEventListener("input", ({ target }) => {
  const pair = target.closest(".slider")?.querySelectorAll("input") ?? [];
  for (const other of pair) if (other !== target) other.value = target.value;
  const named = pair[0] ?? target;
  touched = [...touched.filter((input) => input !== named), named];
  withdraw();
  pause = setTimeout(ask, pair.length ? SETTLING_MS : 0);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  ask(event.submitter?.name === "close" ? { close: event.submitter.value } : {});
});

if (!answer.querySelector(".problems, .headlines")) {
  says.textContent = "Drawing the people…";
  import("/static/vega.js");
  ask();
}
