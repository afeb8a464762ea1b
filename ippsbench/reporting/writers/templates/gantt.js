const MOST_ZOOM = 1024;
const TICK_PIXELS = 150;

function add(parent, tag, className, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

function interpolate(value, from, to) {
  let [low, high] = [0, from.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle;
    else high = middle;
  }
  return to[low] + ((to[high] - to[low]) * (value - from[low])) / (from[high] - from[low] || 1);
}

class Gantt {
  constructor(figure) {
    this.data = JSON.parse(figure.querySelector("script").textContent);
    this.zoom = 1;
    this.bars = new Map();
    this.lit = [];
    this.products = new Map(this.data.products.map(([job, ...rest]) => [job, rest.join(" ").trim()]));
    this.late = new Map(this.data.late.map(([job, due, by]) => [job, { due, by }]));
    this.addTools(add(figure, "div", "tools"));
    this.view = add(figure, "div", "view");
    this.sheet = add(this.view, "div", "sheet");
    this.axis = this.addLane("time");
    this.axis.parentNode.classList.add("axis");
    this.tracks = new Map();
    this.data.lanes.forEach((name, index) => {
      if (this.data.groups[index]) add(this.sheet, "p", "group", this.data.groups[index]);
      this.tracks.set(name, this.addLane(name));
    });
    this.addBars();
    add(figure, "p", "legend", this.addMarks().join("; "));
    this.listen();
    this.drawTicks();
  }

  place(time) {
    return interpolate(time, ...this.data.axis);
  }

  // Dates are wall-clock times, so they are worked out in UTC, which has no summer time.
  moment(time) {
    if (!this.data.clock) return `${time}`;
    const [begin, , seconds] = this.data.clock;
    const date = new Date(Date.parse(`${begin}Z`) + Math.round(time * seconds) * 1000);
    if (isNaN(date)) return `${time}`;
    return `${date.toUTCString().slice(0, 3)} ${date.toISOString().slice(0, 16).replace("T", " ")}`;
  }

  addLane(name) {
    const lane = add(this.sheet, "div", "lane");
    add(lane, "span", "", name).title = name;
    return add(lane, "div", "track");
  }

  addSpan(className, lane, start, end, text) {
    const element = add(this.tracks.get(lane), "div", className, text);
    const left = this.place(start);
    element.style.cssText = `left:${100 * left}%;width:${100 * (this.place(end) - left)}%`;
    return element;
  }

  addBars() {
    const labels = new Map(this.data.labels);
    for (const row of this.data.bars) {
      const [job, , lane, start, end, , colour] = row;
      const bar = this.addSpan(this.late.has(job) ? "bar late" : "bar", lane, start, end, labels.get(job));
      bar.style.background = colour;
      bar.row = row;
      if (!this.bars.has(job)) this.bars.set(job, []);
      this.bars.get(job).push(bar);
    }
  }

  addMarks() {
    const { breaks, downtime, setups, empty_drives, trips, late, axis } = this.data;
    const mark = (kind, words, lane, start, end) => {
      this.addSpan(`mark ${kind}`, lane, start, end).title = `${words} from ${this.moment(start)} to ${this.moment(end)}`;
    };
    breaks.forEach((span) => this.addSpan("mark break", ...span));
    downtime.forEach((span) => mark("downtime", "downtime", ...span));
    setups.forEach((span) => mark("setup", "set-up", ...span));
    empty_drives.forEach((span) => mark("empty", "empty drive", ...span));
    trips.forEach(([job, origin, ...span]) => mark("trip", `trip of job ${job} out of ${origin ?? "the station"}`, ...span));
    const keys = {
      "grey: break": breaks,
      "a break of all is folded to a sliver": axis[0].slice(2),
      "hatched: downtime": downtime,
      "dark: set-up": setups,
      "blue line: trip": trips,
      "pale line: empty drive": empty_drives,
      "red edge: late job": late,
    };
    return Object.keys(keys).filter((key) => keys[key].length);
  }

  addTools(tools) {
    this.search = add(tools, "input", "");
    Object.assign(this.search, { type: "search", placeholder: "Find a job or product", ariaLabel: "Find a job or product" });
    this.search.oninput = () => this.find(this.search.value.trim().toLowerCase());
    add(tools, "button", "", "Zoom in").onclick = () => this.setZoom(2 * this.zoom);
    add(tools, "button", "", "Zoom out").onclick = () => this.setZoom(this.zoom / 2);
    add(tools, "button", "", "Show all").onclick = () => this.setZoom(1);
    this.status = add(tools, "output", "");
  }

  find(text) {
    const jobs = [...this.bars.keys()];
    const exact = jobs.filter((job) => job.toLowerCase() === text);
    const holds = (job) => `${job}\n${this.products.get(job) ?? ""}`.toLowerCase().includes(text);
    this.highlight(text ? (exact.length ? exact : jobs.filter(holds)) : null);
    this.lit[0]?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  highlight(jobs) {
    this.lit.forEach((bar) => bar.classList.remove("lit"));
    this.lit = (jobs ?? []).flatMap((job) => this.bars.get(job));
    this.lit.forEach((bar) => bar.classList.add("lit"));
    this.sheet.classList.toggle("dimmed", jobs !== null);
    this.status.textContent = jobs === null ? "" : jobs.length === 1 ? `job ${jobs[0]}` : `${jobs.length} jobs`;
  }

  // The time that lies `fixed` pixels from the chart's left edge stays where it is.
  setZoom(zoom, fixed = this.view.clientWidth / 2) {
    const margin = this.axis.offsetLeft;
    const share = (this.view.scrollLeft + fixed - margin) / this.axis.offsetWidth;
    this.zoom = Math.min(Math.max(zoom, 1), MOST_ZOOM);
    this.sheet.style.width = `${100 * this.zoom}%`;
    this.view.scrollLeft = share * this.axis.offsetWidth + margin - fixed;
    this.drawTicks();
  }

  tickStep(span) {
    const seconds = this.data.clock?.[2];
    const minutes = [1, 5, 15, 30, 60, 120, 240, 480, 1440].find((own) => 60 * own >= span * seconds);
    if (seconds) return (60 * (minutes ?? 1440)) / seconds;
    const power = 10 ** Math.floor(Math.log10(span));
    return [1, 2, 5, 10].find((factor) => factor * power >= span) * power;
  }

  // Only those in sight are drawn. One that would fall in a fold goes to its end.
  drawTicks() {
    const [times, places] = this.data.axis;
    const [width, horizon] = [this.axis.offsetWidth || 1, times.at(-1)];
    const folded = times.reduce((sum, time, at) => sum + (at && at % 2 === 0 ? time - times[at - 1] : 0), 0);
    const step = this.tickStep(((horizon - folded) * TICK_PIXELS) / width / 2);
    const last = Math.min(this.view.scrollLeft + this.view.clientWidth, width - TICK_PIXELS / 2);
    this.axis.replaceChildren();
    for (let pixel = this.view.scrollLeft; pixel < last; ) {
      let time = step * Math.ceil(interpolate(pixel / width, places, times) / step - 1e-9);
      const after = times.findIndex((own) => own > time);
      if (after < 0) break;
      if (after % 2 === 0) time = times[after];
      add(this.axis, "span", "tick", this.moment(+time.toPrecision(12))).style.left = `${100 * this.place(time)}%`;
      pixel = Math.max(pixel + 1, this.place(time) * width + (this.data.clock ? TICK_PIXELS : TICK_PIXELS / 2));
    }
  }

  details([job, operation, , start, end, where]) {
    const lines = [`job ${job}, operation ${operation}`, this.products.get(job), where];
    lines.push(`from ${this.moment(start)} to ${this.moment(end)}`);
    const late = this.late.get(job);
    if (late) lines.push(`due ${this.moment(late.due)}, late by ${late.by} ${this.data.clock?.[1] ?? ""}`.trim());
    return lines.filter(Boolean).join("\n");
  }

  listen() {
    const tip = document.getElementById("tip");
    this.view.onscroll = () => this.drawTicks();
    addEventListener("resize", () => this.drawTicks());
    this.view.onclick = ({ target }) => this.highlight(target.row ? [target.row[0]] : null);
    this.view.onpointerleave = () => (tip.hidden = true);
    this.view.onpointermove = ({ target, clientX, clientY }) => {
      tip.hidden = !target.row;
      if (tip.hidden) return;
      tip.textContent = this.details(target.row);
      tip.style.left = `${Math.min(clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
      tip.style.top = `${Math.min(clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
    };
    const zoomByWheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.setZoom(this.zoom * 1.5 ** -Math.sign(event.deltaY), event.clientX - this.view.getBoundingClientRect().left);
    };
    this.view.addEventListener("wheel", zoomByWheel, { passive: false });
  }
}

document.querySelectorAll(".gantt").forEach((figure) => new Gantt(figure));
