// Made-up records of three common kinds, the same on every run. Each maker gives strings.
import { prose, randomSource } from './samples.js';

const words = [...new Set(new TextDecoder().decode(prose(30_000)).toLowerCase().match(/\w+/g))];

function maker(record) {
  return (count, seed = 1) => {
    const below = randomSource(seed);
    /** Earlier entries are commoner. */
    const oneOf = (list) => list[below(1 + below(list.length))];
    const hex = (length) => Array.from({ length }, () => below(16).toString(16)).join('');
    const tools = {
      below,
      oneOf,
      hex,
      word: (most = Infinity) => words[below(1 + below(Math.min(most, words.length)))],
    };
    return Array.from({ length: count }, (_, number) => record(tools, number));
  };
}

const timeOf = (number) =>
  new Date(1.7e12 + 1700 * number + ((number * 7919) % 1000)).toISOString();

function pathOf({ below, oneOf, hex, word }) {
  const section = oneOf(['products', 'blog', 'api/v2/users', 'search', 'static/img']);
  const query = oneOf(['', '', `?page=${below(40)}`, `?q=${word()}+${word()}`, `?ref=${hex(8)}`]);
  return `/${section}/${oneOf([`${word()}-${word()}`, below(100_000)])}${query}`;
}

export const recordKinds = {
  URLs: maker((tools) => {
    const { oneOf, word } = tools;
    const host = `${oneOf(['www.', '', 'shop.'])}${word(200)}.${oneOf(['example', 'test'])}`;
    return `https://${host}${pathOf(tools)}`;
  }),
  'JSON rows': maker(({ below, oneOf, word }, number) => {
    const name = word();
    return JSON.stringify({
      id: 10_000 + number,
      name: `${name} ${word()}`,
      email: `${name}@${word(30)}.example`,
      plan: oneOf(['free', 'team', 'enterprise']),
      balance: below(100_000) / 100,
      active: below(4) > 0,
      created: timeOf(number),
    });
  }),
  'log lines': maker((tools, number) => {
    const { below, oneOf } = tools;
    const request = `${oneOf(['GET', 'GET', 'POST', 'PUT'])} ${pathOf(tools)} HTTP/1.1`;
    const status = oneOf([200, 200, 200, 304, 404, 500]);
    return `${timeOf(number)} 192.0.2.${below(256)} "${request}" ${status} ${below(50_000)}`;
  }),
};
