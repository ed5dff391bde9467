// What the desk's scripts share. Users' text is only ever set as text, never parsed.

const TOAST_MS = 4500;
const ALARM_MS = 9000;

export const byId = (id) => document.getElementById(id);
export const DATE = document.querySelector("[data-date]")?.dataset.date;
export const DAY = `/api/days/${DATE}`;

// h("li.stop.chosen", { title, onclick }, ...children). A name with a dash is an attribute.
export function h(name, properties = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag);
  if (classes.length) made.className = classes.join(" ");
  for (const [key, value] of Object.entries(properties)) {
    if (value == null) continue;
    if (key.includes("-")) made.setAttribute(key, value);
    else made[key] = value;
  }
  return put(made, ...children);
}

// Gives an element these children, but for the empty ones.
export function put(parent, ...children) {
  parent.replaceChildren(...children.flat().filter(Boolean));
  return parent;
}

export const button = (text, onclick, kind = "") => h(`button.button${kind}`, { type: "button", onclick }, text);

// Its `status` is 0 if the desk did not answer.
export class Refusal extends Error {
  constructor(status, problems) {
    super(problems.join("\n"));
    Object.assign(this, { status, problems });
  }

  static of(status, body) {
    if (status === 0) return new Refusal(0, [tr("The desk does not answer. Check the connection, and that it is still running.")]);
    if (status === 401) return new Refusal(401, [tr("You are no longer signed in. Load the page again.")]);
    return new Refusal(status, body?.problems ?? [tr("Something went wrong at the desk ({status}).", { status: String(status) })]);
  }
}

export async function api(method, path, body) {
  const sent = body === undefined ? {} : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(path, { method, ...sent }).catch(() => ({ status: 0, json: async () => null }));
  const answer = await response.json().catch(() => null);
  if (!response.ok) throw Refusal.of(response.status, answer);
  return answer;
}

export function toast(text, isAlarm = false) {
  const shown = put(byId("toast"), text);
  shown.classList.toggle("alarm", isAlarm);
  clearTimeout(toast.timer);
  toast.timer = setTimeout(() => put(shown), isAlarm ? ALARM_MS : TOAST_MS);
}

// A toast for the page that is about to be loaded.
export const toastNext = (text) => sessionStorage.setItem("toast", text);

export function complain(error) {
  if (!(error instanceof Refusal)) throw error;
  toast(error.problems.slice(0, 3).join("\n"), true);
}

export function showProblems(list, problems = []) {
  put(list, problems.map((problem) => h("li.callout.alarm", {}, problem)));
  if (problems.length) list.scrollIntoView({ block: "nearest" });
}

// A refusal is shown in the form's .problems, and all that was typed stays.
export function onSubmit(form, send) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    const list = form.querySelector(".problems");
    showProblems(list);
    form.ariaBusy = true;
    try {
      await send(form.elements);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      showProblems(list, error.problems);
    } finally {
      form.ariaBusy = null;
    }
  });
}

// A typed number, or null. Digits in threes after one of the `marks` are thousands.
export function amountIn({ value, labels }, marks = number(1000)[1]) {
  const text = value.replaceAll(" ", "");
  const mark = [...marks].find((each) => new RegExp(`^[1-9]\\d{0,2}([${each}]\\d{3})+([^${each}\\d]\\d+)?$`).test(text));
  const amount = Number((mark ? text.replaceAll(mark, "") : text).replace(",", "."));
  if (Number.isNaN(amount)) throw new Refusal(422, [tr("{field}: {text} is not a number.", { field: labels[0].firstChild.textContent.trim(), text: value })]);
  return text ? amount : null;
}

// Without case or accents, for searching.
export const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// The day's map, once its land has come. Nothing else on a page waits for that.
export function loadMap(container) {
  return new Promise((resolve) => {
    function draw() {
      const map = baseMap(container);
      fit(map, BOUNDS);
      map.depots = DEPOTS.map(({ name, at }) => depotMarker(at, name).addTo(map));
      new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
      resolve(map);
    }
    document.head.append(h("script", { src: `/days/${DATE}/map.js`, onload: draw }));
  });
}
