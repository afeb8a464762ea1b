// A method as a program: one operation at a time. For jobs listed in a feasible order, without choices.
const instance = JSON.parse(require("fs").readFileSync(process.argv[2], "utf8"));
const schedule = [];
let clock = 0;
for (const job of instance.jobs) {
  clock = Math.max(clock, job.release ?? 0);
  for (const operation of job.operations) {
    const [machine, time] = Object.entries(operation.options).sort((a, b) => a[1] - b[1])[0];
    schedule.push({ job: job.name, operation: operation.name, machine, start: clock, end: (clock += time) });
  }
}
console.log(JSON.stringify({ schedule }));
