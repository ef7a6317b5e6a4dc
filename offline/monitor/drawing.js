// The head and the responses. Whatever comes from a recording is set as text, never as markup.

const HEAD = 112; // drawing units to one of the positions
const [WIDTH, HEIGHT] = [160, 100]; // of a plot, without its time axis

export function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function labelOf(channel) {
  return channel.fault ? `${channel.name}: ${channel.fault}` : channel.name;
}

// With a fault that all channels share, none of them can be called fine.
export function drawElectrodes(channels, isShared) {
  const kind = (one) =>
    (one.fault ? "bad" : one.judged && !isShared ? "fine" : "unknown") + (one.used ? "" : " unused");
  const places = channels.map((one) => String(one.position));
  const placed = channels.filter((one, n) => one.position && places.indexOf(places[n]) === n);
  const apart = placed.flatMap((a, n) =>
    placed.slice(0, n).map((b) => Math.hypot(...a.position.map((x, i) => x - b.position[i]))));
  const radius = Math.max(apart.reduce((r, d) => Math.min(r, 0.48 * HEAD * d), 13), 5);
  const reach = Math.max(0.92, ...placed.map((one) => Math.hypot(...one.position))) / 0.92;
  const drawn = [...placed].sort((a, b) => !!a.fault - !!b.fault).map((one) => {
    const [x, y] = one.position.map((value) => (value * HEAD) / reach);
    const size = radius * Math.min(0.7, 2.6 / one.name.length);
    const fault = { class: "fault", y: -radius - 6, "font-size": 8 };
    return shape("g", { class: kind(one), transform: `translate(${x} ${-y})` },
      shape("circle", { r: radius }),
      shape("text", { "font-size": size }, one.name),
      shape("text", fault, one.fault));
  });
  document.getElementById("placed").replaceChildren(...drawn);
  document.getElementById("head").toggleAttribute("hidden", !placed.length);
  const others = channels.filter((one) => !placed.includes(one));
  document.getElementById("unplaced").replaceChildren(
    ...others.map((one) => element("li", kind(one), labelOf(one))));
}

// Returns the microvolts from a plot's middle to its top, which all channels share.
export function drawResponses(channels, responses) {
  const { milliseconds: times, target, non_target: other, error } = responses;
  const peaks = channels.flatMap((one, n) =>
    one.fault ? [] : [Math.max(...[...target[n], ...other[n]].map(Math.abs))]);
  const top = roundedUp(Math.max(0.1, ...peaks));
  const x = (time) => ((time - times[0]) / (times[times.length - 1] - times[0])) * WIDTH;
  const y = (value) => (Math.max(-1, Math.min(1, -value / top)) + 1) * (HEIGHT / 2);
  const points = (values) => values.map((value, n) => `${x(times[n])} ${y(value)}`);
  const ticks = [0, 300, 600];
  const axes = `M0 ${HEIGHT / 2}H${WIDTH}M${x(0)} 0V${HEIGHT}` +
    ticks.map((time) => `M${x(time)} ${HEIGHT}v-4`).join("");
  document.getElementById("plots").replaceChildren(...channels.map((one, n) => {
    const edge = (sign) => points(target[n].map((value, bin) => value + sign * error[n][bin]));
    const figure = element("figure", one.fault ? "bad" : "");
    figure.append(
      element("figcaption", "", labelOf(one)),
      shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT + 12}`, "aria-hidden": true },
        shape("path", { d: axes }),
        ...ticks.map((time) =>
          shape("text", { x: x(time), y: HEIGHT + 10 }, time === 600 ? "600 ms" : String(time))),
        shape("path", { class: "band", d: `M${[...edge(1), ...edge(-1).reverse()].join(" ")}Z` }),
        shape("path", { class: "other", d: `M${points(other[n]).join(" ")}` }),
        shape("path", { class: "target", d: `M${points(target[n]).join(" ")}` })));
    return figure;
  }));
  return top;
}

function roundedUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  const step = [1, 1.5, 2, 3, 5, 7.5, 10].find((one) => one * power >= value) ?? 10;
  return Number((step * power).toPrecision(2));
}
