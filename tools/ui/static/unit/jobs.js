/** Starting the server's jobs, and waiting for them. */

/** @import { Job, Sentence } from "../base/types.js" */
import { post, sentenceOf } from "../base/api.js";
import { refresh } from "../base/polling.js";
import { announce, on, page } from "../base/store.js";

/** @type {{problem: Sentence | null}} Why the last job without a dialog did not start. */
export const refusal = { problem: null };

export function runningJob() {
  return page.state.jobs.find((job) => job.state === "running");
}

export function isBusy() {
  return runningJob()?.gives_way === false;
}

/**
 * Resolves when the job has ended, however it did. Rejects if it could not start.
 * @param {string} path @param {object} [body] @param {(job: Job) => void} [whileRunning] @returns {Promise<Job>}
 */
export async function run(path, body, whileRunning) {
  const { id } = await post(path, body);
  return new Promise((resolve) => {
    const look = () => {
      const job = page.state.jobs.find((one) => one.id === id);
      if (job?.state === "running") return whileRunning?.(job);
      if (!job) return;
      stopLooking();
      resolve(job);
    };
    const stopLooking = on(["jobs"], look);
    look();
    refresh();
  });
}

/** For a job that has no dialog. The activity card shows how it goes. @param {string} path */
export async function start(path) {
  refusal.problem = await post(path).then(() => null, sentenceOf);
  await refresh();
  announce("jobs");
}

export function download() {
  return start("download");
}

/** @param {Job} job */
export function cancel(job) {
  return start(`jobs/${job.id}/cancel`);
}
