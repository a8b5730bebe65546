// The program of a worker thread. The build bundles it into a string, so that the library needs
// no file of its own at run time.
import { asBwtsError } from '../errors.js';
import { discard } from '../runtime/bytes.js';
import { type Reply, type Request, buffersIn, byteArraysIn } from './messages.js';
import { tasks } from './tasks.js';

/** Defined by the line that the pool puts before this program. */
declare const port: Pick<MessagePort, 'onmessage' | 'postMessage'>;

port.onmessage = ({ data: { task, job } }: MessageEvent<Request>) => {
  try {
    const result = tasks.find(({ name }) => name === task)!.run(job);
    port.postMessage({ result } satisfies Reply, buffersIn(result));
  } catch (error) {
    const { code, message } = asBwtsError(error);
    port.postMessage({ code, message } satisfies Reply);
  }
  byteArraysIn(job).forEach(discard);
};
