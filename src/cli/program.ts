import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { commands } from './commands/index.js';
import { Failure } from './failure.js';
import { print, say } from './terminal.js';

/** Parses the arguments and runs the command that they name. */
export async function run(args: string[]): Promise<void> {
  const entry = commands.find(({ name }) => name === args[0]);
  if (!entry) throw new Failure(`name a command: ${commands.map(({ name }) => name).join(', ')}`);
  const command = newCommand(`bwts ${entry.name}`);
  (await entry.load()).define(command);
  await command.parseAsync(args.slice(1), { from: 'user' });
}

function newCommand(name: string): Command {
  return new Command(name)
    .version(manifest.version, '-V, --version', 'show the version')
    .helpOption('-h, --help', 'show this help')
    .exitOverride()
    .configureOutput({
      writeOut: (text) => print(text.trimEnd()),
      writeErr: (text) => say(text.trimEnd()),
      outputError(text) {
        const cause = text.replace(/^error: /, '').replace(/\.?\n$/, '');
        throw new Failure(`${cause.replace(/\n\(Did/, ' (did')}; see "${name} --help"`);
      },
    });
}
