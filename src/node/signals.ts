// Tidying up when the process is told to stop.
import { constants } from 'node:os';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const chores = new Set<() => void>();
let listening = false;

/**
 * Runs `chore` if the process exits or is stopped by a signal, unless the function returned has
 * been called. From now on signals wait for the event loop, so keep long work off this thread.
 */
export function onStop(chore: () => void): () => void {
  if (!listening) {
    listening = true;
    process.on('exit', doChores);
    for (const signal of STOP_SIGNALS) process.on(signal, dieOf);
  }
  chores.add(chore);
  return () => chores.delete(chore);
}

/** Ends as the signal would have ended us, which is how a shell knows to stop its script too. */
export function dieOf(signal: NodeJS.Signals): never {
  doChores();
  try {
    // Taking away the last listener restores the default action, even for a signal Node ignores.
    process.on(signal, doChores).removeAllListeners(signal);
    process.kill(process.pid, signal);
  } catch {
    // Windows cannot raise every signal.
  }
  process.exit(128 + (constants.signals[signal] ?? 0));
}

function doChores(): void {
  for (const chore of chores) {
    chores.delete(chore);
    chore();
  }
}
