const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(header) {
  const body = header.closest("table").tBodies[0];
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  const text = (row) => row.cells[header.cellIndex].textContent;
  const byText = (a, b) => sign * collator.compare(text(a), text(b));
  const byNumber = (a, b) => {
    const [x, y] = [a, b].map((row) => parseFloat(text(row).replace("<", "")));
    return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : sign * (x - y);
  };
  for (const other of header.parentNode.cells) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const rows = [...body.rows].sort(header.classList.contains("n") ? byNumber : byText);
  body.replaceChildren();
  for (const row of rows) body.append(row);
}

function add(parent, tag, className, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

function addLane(figure, name) {
  const lane = add(figure, "div", "lane");
  add(lane, "span", "", name);
  return add(lane, "div", "track");
}

function drawGantt(figure) {
  const { horizon, lanes, groups, bars, setups, trips, downtime, late, empty_drives } = JSON.parse(figure.querySelector("script").textContent);
  const span = horizon || 1;
  const percent = (time) => `${(100 * time) / span}%`;
  const tracks = new Map();
  lanes.forEach((name, index) => {
    if (groups[index]) add(figure, "p", "group", groups[index]);
    tracks.set(name, addLane(figure, name));
  });
  const tip = document.getElementById("tip");
  const mark = (kind, lane, start, end, words) => {
    const element = add(tracks.get(lane), "div", `mark ${kind}`);
    Object.assign(element.style, { left: percent(start), width: percent(end - start) });
    element.title = `${words} from ${start} to ${end}`;
  };
  downtime.forEach((window) => mark("downtime", ...window, "downtime"));
  setups.forEach((setup) => mark("setup", ...setup, "set-up"));
  empty_drives.forEach((drive) => mark("empty", ...drive, "empty drive"));
  trips.forEach(([job, origin, ...trip]) => mark("trip", ...trip, `trip of job ${job} out of ${origin ?? "the station"}`));
  const lateJobs = new Map(late.map(([job, due, by]) => [job, { due, by }]));
  const keys = { "hatched: downtime": downtime, "dark: set-up": setups, "blue line: trip": trips, "pale line: empty drive": empty_drives, "red edge: late job": late };
  const drawn = bars.map(([job, operation, lane, start, end, where, colour]) => {
    const fits = (end - start) / span > 0.008 * job.length;
    const bar = add(tracks.get(lane), "div", "bar", fits ? job : "");
    Object.assign(bar.style, { left: percent(start), width: percent(end - start), background: colour });
    bar.classList.toggle("late", lateJobs.has(job));
    bar.onpointerenter = () => {
      tip.textContent = `job ${job}, operation ${operation}\n${where}\nfrom ${start} to ${end}`;
      if (lateJobs.has(job)) tip.textContent += `\ndue ${lateJobs.get(job).due}, late by ${lateJobs.get(job).by}`;
      tip.hidden = false;
      drawn.forEach((other, index) => other.classList.toggle("dim", bars[index][0] !== job));
    };
    bar.onpointermove = (event) => {
      tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
      tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
    };
    bar.onpointerleave = () => {
      tip.hidden = true;
      drawn.forEach((other) => other.classList.remove("dim"));
    };
    return bar;
  });
  const axis = addLane(figure, "time");
  const power = 10 ** Math.floor(Math.log10(span / 2));
  const step = span / power > 10 ? 2 * power : power;
  for (let time = 0; time < span - step / 2; time += step) {
    add(axis, "span", "tick", +time.toPrecision(12)).style.left = percent(time);
  }
  add(axis, "span", "tick", span).style.left = "100%";
  add(figure, "p", "legend", Object.keys(keys).filter((key) => keys[key].length).join("; "));
}

for (const header of document.querySelectorAll("th")) header.onclick = () => sortBy(header);
document.querySelectorAll(".gantt").forEach(drawGantt);
