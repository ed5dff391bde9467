"use strict";
// The sweep's cost curve, drawn at the size that it is shown.

const MARGIN = { left: 76, right: 12, top: 10, bottom: 24 };

const UNITS = { time: [3600, " h"], duration: [3600, " h"], distance: [1000, " km"], cost: [1, ""] };

function figure(cost, { objective, currency }, digits = objective === "cost" ? 0 : 1) {
  const [divisor, unit] = UNITS[objective];
  return (objective === "cost" && currency ? `${currency}\u00a0` : "") + number(cost / divisor, digits) + unit;
}

function costAt(point, minutes) {
  return point.totals.cost + (minutes - point.minutes) * point.cost_per_minute;
}

function roundSteps(low, high, unit) {
  const rough = (high - low) / unit / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = unit * power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

// Returns functions to move the cursor, and to turn a pointer's place into minutes.
// A plan that serves fewer clients can cost less and be worse, so those have a shade and no line.
function drawCurve(svg, study) {
  const { sweep, objective } = study;
  const fewest = Math.min(...sweep.map((point) => point.unserved.length));
  const isWhole = (point) => point.unserved.length === fewest;
  const { width, height } = svg.getBoundingClientRect();
  const [first, last] = [sweep[0].minutes, sweep.at(-1).minutes];
  const costs = sweep.filter(isWhole).flatMap((point) => [point.totals.cost, ...(point.kept_fits ? [point.kept_cost] : [])]);
  const room = (Math.max(...costs) - Math.min(...costs)) / 20 || Math.max(1, costs[0] / 20);
  const [least, most] = [Math.max(0, Math.min(...costs) - room), Math.max(...costs) + room];
  const [across, floor] = [width - MARGIN.left - MARGIN.right, height - MARGIN.bottom];
  const x = (minutes) => MARGIN.left + (across * (minutes - first)) / (last - first || 1);
  const y = (cost) => floor - ((floor - MARGIN.top) * (cost - least)) / (most - least);

  function add(tag, attributes, text = "") {
    const shape = document.createElementNS(svg.namespaceURI, tag);
    Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, value));
    shape.textContent = text;
    return svg.appendChild(shape);
  }

  svg.replaceChildren();
  const stretches = sweep.slice(1).map((next, index) => [sweep[index], next]);
  const short = stretches.filter(([point]) => !isWhole(point));
  const whole = stretches.filter(([point]) => isWhole(point));
  const band = ([point, next]) => `M${x(point.minutes)} ${MARGIN.top}H${x(next.minutes)}V${floor}H${x(point.minutes)}z`;
  add("path", { class: "short", d: short.map(band).join("") });
  if (short.length) add("text", { x: x(last) - 4, y: floor - 6, "text-anchor": "end" }, tr("shaded: fewer clients served"));
  for (const cost of roundSteps(least, most, UNITS[objective][0])) {
    add("path", { class: "grid", d: `M${x(first)} ${y(cost)}H${x(last)}` });
    add("text", { x: MARGIN.left - 6, y: y(cost) + 4, "text-anchor": "end" }, figure(cost, study, 3));
  }
  for (const minutes of roundSteps(first, last, 1)) {
    const anchor = x(minutes) > width - 30 ? "end" : "middle";
    add("text", { x: x(minutes), y: height - 6, "text-anchor": anchor }, `${number(minutes, 1)} min`);
  }
  const line = (point, next, from, to) => `M${x(point.minutes)} ${y(from)}L${x(next.minutes)} ${y(to)}`;
  const kept = whole.filter(([point, next]) => point.kept_fits && next.kept_fits);
  add("path", { class: "kept", d: kept.map(([a, b]) => line(a, b, a.kept_cost, b.kept_cost)).join("") });
  add("path", { class: "best", d: whole.map(([a, b]) => line(a, b, a.totals.cost, costAt(a, b.minutes))).join("") });
  for (const { change, minutes, totals } of sweep.filter((point) => point.change && isWhole(point))) {
    add("circle", { class: `tip ${change}`, cx: x(minutes), cy: y(totals.cost), r: change === "roads" ? 3 : 4 });
  }
  const cursor = add("path", { class: "cursor" });
  return {
    point: (minutes) => cursor.setAttribute("d", `M${x(minutes)} ${MARGIN.top}V${floor}`),
    minutesAt: ({ clientX }) => first + ((last - first) * (clientX - svg.getBoundingClientRect().left - MARGIN.left)) / across,
  };
}
