import { expect, test } from "vitest";
import { fileReferences } from "../../src/case/files.js";
import { resolveCase } from "../../src/case/resolve.js";
import { parseCase, Simulation } from "../../src/index.js";
import { encode, refusal, valueAt } from "./helpers.js";

const CASE = `parameters:
  speed: { file: speed.csv }
  mean: 2*speed
fluid: { mesh: { rectangle: { from: [0, 0], to: [2, 1] }, size: 0.5 }, density: 1, viscosity: 1 }
boundaries:
  - { on: left, velocity: [2*mean*y*(1 - y), 0] }
  - { on: right, type: open }
time: { step: 0.25, end: 1 }
probes: [{ name: inlet, at: [0, 0.5] }]
`;
const TABLE = "time,speed\n0,1\n0.25,3\n0.75,-1.5\n1,1\n";

const parse = (table, ...overrides) => parseCase(CASE, { source: "a.yaml", overrides, files: () => encode(table) });

function speedOf(table, ...overrides) {
  const { velocity } = resolveCase(parse(table, ...overrides)).boundaries[0];
  return (time) => valueAt(velocity, 0, 0.5, time)[0];
}

test("an inflow follows its table, and holds the last value", async () => {
  const simulation = await Simulation.create(parse(TABLE));
  const speeds = Array.from({ length: 5 }, () => simulation.step()["inlet.ux"]);
  expect(speeds).toEqual([3, 0.75, -1.5, 1, 1].map((speed) => expect.closeTo(speed, 12)));
  expect([...fileReferences(parse(TABLE)).keys()]).toEqual(["parameters.speed"]);
});

test.each([
  ["a title, units and decimal commas", "Speed over time\nTime (s);p;Speed [m/s]\n0;9;1\n0,25;9;3\n0,75;9;-1,5\n1;9;1"],
  ["spaces and other columns", "speed against time\n# t (s)  p  speed (m/s)\n0 9 1\n.25 9 3\n.75 9 -1.5\n1 9 1"],
  ["a comment that names the columns too", "# time, speed\ntime,p,speed\n0,9,1\n0.25,9,3\n0.75,9,-1.5\n1,9,1"],
  ["a heading with spaces", TABLE.replace("speed", "Mean\u00a0flow (l/min)"), "mean flow"],
  ["a T beside its t", "T,t\n1,0\n3,0.25\n-1.5,0.75\n1,1", "T"],
  ["a T beside its time", "T,time,speed\n7,0,1\n7,0.25,3\n7,0.75,-1.5\n7,1,1"],
  ["two units", "t,u (cm/s),u (m/s)\n0,9,1\n0.25,9,3\n0.75,9,-1.5\n1,9,1", '"u (m/s)"'],
])("a table with %s reads as the clean one", (_, table, column = "speed") => {
  const times = [0, 0.1, 0.25, 0.6, 1];
  expect(times.map(speedOf(table, `parameters.speed.column=${column}`))).toEqual(times.map(speedOf(TABLE)));
});

test("a repeated table is periodic, with a continuous slope", () => {
  const speed = speedOf(TABLE, "parameters.speed.repeat=true");
  for (const time of [0.1, 0.6, 1])
    for (const periods of [-1, 1, 1000]) expect(speed(time + periods)).toBeCloseTo(speed(time), 9);
  expect(speed(5.25)).toBeCloseTo(3, 12);
  expect((speed(2 + 1e-6) - speed(2)) / (speed(2) - speed(2 - 1e-6))).toBeCloseTo(1, 4);
  expect(resolveCase(parse(TABLE, "parameters.speed.repeat=true")).warnings).toEqual([]);
});

test("one that ends elsewhere than it starts is warned of, and rounding does not choose its side of the jump", () => {
  const ramp = ["t,speed\n0,0\n0.1,2\n", "parameters.speed.repeat=true"];
  expect(resolveCase(parse(...ramp)).warnings).toMatchObject([
    { kind: "table-jump", message: expect.stringMatching(/jumps from 2 to 0/) },
  ]);
  expect([0, 0.1, 0.15, 3 * 0.1, 0.3].map(speedOf(...ramp))).toEqual(
    [0, 2, 1, 2, 2].map((value) => expect.closeTo(value, 12)),
  );
});

test("an override may put a number in a table's place, or a table in a number's", () => {
  expect(speedOf(TABLE, "parameters.speed=4")(0.25)).toBe(4);
  expect(speedOf(TABLE, "parameters.mean={ file: other.csv, column: speed }")(0.25)).toBe(1.5);
});

test.each([
  ["time,u,p\n0,1,2", [], /line 2: parameters.speed: speed.csv, line 1: .*"speed".*under column.*"time", "u", "p"/],
  ["time,speed\n0,1\n1,fast", [], /line 2: parameters.speed: speed.csv, line 3: expected a number under "speed"/],
  ["time,speed (a),speed (b)\n0,1,2", [], /two columns give speed/],
  [TABLE, ["parameters.speed.repeat=often"], /parameters.speed.repeat: expected true or false/],
  [TABLE, ["parameters.speed.colum=u"], /Did you mean "column"/],
  [TABLE, ["parameters.speed=speed.csv"], /write \{ file: "speed.csv" \}/],
  [TABLE, ["fluid.density=speed"], /fluid.density: this is one number/],
])("the table %j with %j is refused", (table, overrides, message) => {
  expect(refusal(() => resolveCase(parse(table, ...overrides)))).toMatch(message);
});
