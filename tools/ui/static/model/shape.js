/** The points of an item, in flat arrays. `x` and `y` are on the Mercator square, from 0 to 1. */

const NUMBERS_PER_POINT = 3;
const MOST_SINE = Math.sin((85.0511 * Math.PI) / 180); // The square ends at this latitude.

/** @param {number} longitude */
export function toX(longitude) {
  return longitude / 360 + 0.5;
}

/** @param {number} latitude */
export function toY(latitude) {
  const sine = Math.max(-MOST_SINE, Math.min(MOST_SINE, Math.sin((latitude * Math.PI) / 180)));
  return 0.5 - Math.atanh(sine) / (2 * Math.PI);
}

/** The same meridian, plus or minus 360 degrees, as close as it gets to another. */
export function closeTo(/** @type {number} */ longitude, /** @type {number} */ other) {
  return longitude + 360 * Math.round((other - longitude) / 360);
}

/** @param {string} text Latitudes, longitudes and altitudes as doubles, in base 64. */
function unpacked(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return new Float64Array(bytes.buffer);
}

export class Shape {
  /** @type {Float64Array | null} */
  #distances = null;

  /** @param {number} latitude @param {number} longitude */
  static ofPoint(latitude, longitude) {
    return new Shape([[latitude, longitude, NaN]]);
  }

  /** @param {string[]} segments */
  static ofSegments(segments) {
    return segments.length ? new Shape(segments.map(unpacked)) : null;
  }

  /** @param {ArrayLike<number>[]} segments */
  constructor(segments) {
    this.count = segments.reduce((sum, numbers) => sum + numbers.length / NUMBERS_PER_POINT, 0);
    this.latitudes = new Float64Array(this.count);
    this.longitudes = new Float64Array(this.count); // They run on past 180 degrees, so that no line jumps.
    this.altitudes = new Float64Array(this.count);
    /** @type {[first: number, last: number][]} */
    this.segments = [];
    let index = 0;
    for (const numbers of segments) {
      this.segments.push([index, index + numbers.length / NUMBERS_PER_POINT - 1]);
      for (let at = 0; at < numbers.length; at += NUMBERS_PER_POINT, index++) {
        this.latitudes[index] = numbers[at];
        this.longitudes[index] = index ? closeTo(numbers[at + 1], this.longitudes[index - 1]) : numbers[at + 1];
        this.altitudes[index] = numbers[at + 2];
      }
    }
    this.x = this.longitudes.map(toX);
    this.y = this.latitudes.map(toY);
    this.south = least(this.latitudes);
    this.north = greatest(this.latitudes);
    this.west = least(this.longitudes);
    this.east = greatest(this.longitudes);
  }

  /** Metres from the start to each point. The gaps between segments do not count. */
  get distances() {
    if (!this.#distances) {
      const along = (this.#distances = new Float64Array(this.count));
      for (const [first, last] of this.segments) {
        along[first] = along[first - 1] ?? 0;
        for (let index = first + 1; index <= last; index++) {
          along[index] = along[index - 1] + L.CRS.Earth.distance(this.place(index - 1), this.place(index));
        }
      }
    }
    return this.#distances;
  }

  get length() {
    return this.distances[this.count - 1];
  }

  /** @param {number} index */
  place(index) {
    return { lat: this.latitudes[index], lng: this.longitudes[index] };
  }

  /** The point that is closest to this distance from the start. @param {number} along */
  indexAt(along) {
    const { distances } = this;
    let [before, after] = [0, this.count - 1];
    while (after - before > 1) {
      const middle = (before + after) >> 1;
      if (distances[middle] < along) before = middle;
      else after = middle;
    }
    return along - distances[before] <= distances[after] - along ? before : after;
  }

  /** How many times to go round the world, to bring the shape closest to this `x`. @param {number} x */
  turnsTo(x) {
    return Math.round(x - toX((this.west + this.east) / 2));
  }

  /** The gap from a place on the square to the line, and the point of the line that is closest. */
  nearest(/** @type {number} */ placeX, /** @type {number} */ placeY) {
    const { x, y } = this;
    const fromX = placeX - this.turnsTo(placeX);
    let [smallest, index] = [Infinity, 0];
    for (const [first, last] of this.segments) {
      for (let end = first; end <= last; end++) {
        const start = Math.max(first, end - 1);
        const legX = x[end] - x[start];
        const legY = y[end] - y[start];
        const offX = fromX - x[start];
        const offY = placeY - y[start];
        const share = Math.max(0, Math.min(1, (offX * legX + offY * legY) / (legX * legX + legY * legY || 1)));
        const squared = (offX - share * legX) ** 2 + (offY - share * legY) ** 2;
        if (squared < smallest) [smallest, index] = [squared, share < 0.5 ? start : end];
      }
    }
    return { gap: Math.sqrt(smallest), index };
  }
}

/** @param {Float64Array} values */
function least(values) {
  return values.reduce((one, other) => Math.min(one, other));
}

/** @param {Float64Array} values */
function greatest(values) {
  return values.reduce((one, other) => Math.max(one, other));
}
