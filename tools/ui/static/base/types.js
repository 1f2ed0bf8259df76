/** The shapes of what the server sends. */

/**
 * @typedef {{text: string, remedies: [call: string, keyword: string][]}} Sentence
 * @typedef {Record<string, string | number | boolean>} Values The chosen options of one call, by keyword.
 * @typedef {{latitude: number, longitude: number}} Position
 */

/**
 * @typedef {object} Option
 * @property {string} label
 * @property {"tick" | "text" | "number" | "choice"} control
 * @property {string} hint
 * @property {[value: string | number, label: string][]} choices
 */

/**
 * @typedef {object} Setup
 * @property {{template: string, attribution: string, attribution_link: string, min_zoom: number, max_zoom: number}} base_map
 * @property {{name: string, title: string, suffixes: string[], projects: boolean}[]} formats
 * @property {Record<string, Record<string, Option>>} options
 * @property {number} max_size
 */

/**
 * @typedef {{port: string, model: string, transport: string}} Choice
 * @typedef {{route_points: number, waypoints: number | null, name_length: number}} Limits
 * @typedef {Choice & {simulated: boolean, has_live: boolean, limits: Limits}} Unit
 * @typedef {{port: string, steps: (Sentence & {step: string, passed: boolean})[]}} Examination
 * @typedef {{chosen: Unit | null, found: Choice[], simulated: Choice[], findings: Examination[], settings: Values}} Units
 */

/**
 * @typedef {object} Source A download or a file.
 * @property {string} id
 * @property {string} name
 * @property {Sentence[]} notices
 * @property {Sentence | null} problem
 * @property {Values} options
 * @property {string} port
 * @property {boolean} partial
 * @property {boolean} outdated
 */

/**
 * @typedef {object} Row An item of a source.
 * @property {string} id
 * @property {string} kind
 * @property {string} name
 * @property {Record<string, any>} figures
 * @property {string} [comment]
 * @property {string[]} [segments]
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string} kind
 * @property {string} title
 * @property {"running" | "done" | "failed" | "cancelled"} state
 * @property {boolean} cancellable
 * @property {boolean} gives_way
 * @property {boolean} confirmable
 * @property {boolean} lost_unit
 * @property {{label: string, done: number, total: number, seconds_left: number | null}} progress
 * @property {Sentence[]} notices
 * @property {Sentence | null} problem
 * @property {any} result
 */

/**
 * @typedef {{summary: string, complete: boolean, sends: boolean, lines: Sentence[]}} Report
 * @typedef {{units: Units, download: Source | null, files: Source[], opening: string[], jobs: Job[]}} State
 * @typedef {{items?: string[], drawing?: object}} Selection What is to be saved or sent.
 */

export {};
