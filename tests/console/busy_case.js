// The sample line with many times its trains and crews, so that the search lasts long enough to be paused.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const STATION = "<img src=x onerror=alert(1)>";
const SAMPLE = new URL("../../examples/crew/sample/", import.meta.url);
const COPIES = 8;
const SECONDS_APART = 150;

function later(clock, shift) {
  const [hours, minutes, seconds = 0] = clock.split(":").map(Number);
  const time = hours * 3600 + minutes * 60 + seconds + shift;
  return [time / 3600, (time / 60) % 60, time % 60].map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

function multiplied(table) {
  const [header, ...rows] = table.trim().split(/\r?\n/).map((line) => line.split(","));
  const copies = Array.from({ length: COPIES - 1 }, (_, at) =>
    rows.filter((row) => !row.includes("job")).map((row) => row.map((cell, column) => {
      if (cell && ["duty", "train", "block"].includes(header[column])) return `${cell}.${at + 1}`;
      return cell && ["arrival", "departure"].includes(header[column]) ? later(cell, (at + 1) * SECONDS_APART) : cell;
    })));
  return [header, ...rows, ...copies.flat()].join("\n");
}

export function writeBusyCase(folder) {
  for (const name of ["schedule.toml", "reschedule.toml", "timetable.csv", "revised.csv", "duties.csv"]) {
    const text = readFileSync(new URL(name, SAMPLE), "utf8").replaceAll("Lakeside", STATION);
    writeFileSync(join(folder, name), name.endsWith(".csv") ? multiplied(text) : text);
  }
}
