/** An item of a list, with its shape ready for the map. */

/** @import { IconName } from "../base/icons.js" */
/** @import { Row } from "../base/types.js" */
import { capitalised, day, distance, folded, metres, number } from "../base/text.js";
import { Shape } from "./shape.js";

const LINE_COLOURS = 6; // The style sheet has --line-0 to --line-5.

/** @type {Record<string, {title: string, one: string, icon: IconName}>} */
const KINDS = {
  routes: { title: "Routes", one: "Route", icon: "route" },
  tracks: { title: "Tracks", one: "Track", icon: "track" },
  activities: { title: "Activities", one: "Activity", icon: "track" },
  courses: { title: "Courses", one: "Course", icon: "route" },
  waypoints: { title: "Waypoints", one: "Waypoint", icon: "waypoint" },
  proximity: { title: "Proximity alarms", one: "Proximity alarm", icon: "waypoint" },
  laps: { title: "Laps", one: "Lap", icon: "other" },
  flights: { title: "Flights", one: "Flight", icon: "other" },
  workouts: { title: "Workouts", one: "Workout", icon: "other" },
};
export const GROUPS = [...Object.values(KINDS).map((kind) => kind.title), "Settings"];

let linesSoFar = 0;

export class Item {
  /** @param {Row} row */
  constructor({ id, kind, name, figures, comment = "", segments = [] }) {
    const { title, one, icon } = KINDS[kind] ?? { title: "Settings", one: capitalised(kind), icon: "other" };
    this.id = id;
    this.kind = kind;
    this.group = title;
    this.noun = one;
    this.icon = icon;
    this.name = name || (figures.sport && figures.sport !== "other" ? capitalised(figures.sport) : one);
    this.comment = comment;
    this.figures = figures;
    this.searchText = folded(`${this.name} ${comment}`);
    this.isPoint = "latitude" in figures;
    this.shape = this.isPoint ? Shape.ofPoint(figures.latitude, figures.longitude) : Shape.ofSegments(segments);
    this.colour = this.shape && !this.isPoint ? `--line-${linesSoFar++ % LINE_COLOURS}` : "--point";
  }

  /** A few words for the list. */
  get brief() {
    const { length, start, altitude, entries, steps } = this.figures;
    const parts = [
      start && day(start),
      Number.isFinite(length) && distance(length),
      Number.isFinite(altitude) && metres(altitude),
      entries > 1 && number(entries),
      steps && `${steps} steps`,
    ];
    return parts.filter(Boolean).join(" · ");
  }
}

/** @param {Row[]} rows */
export function toItems(rows) {
  return rows.map((row) => new Item(row));
}
