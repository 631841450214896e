// Edits of text, by line and by token.
import { mutateList } from './lists.js';
import { mutateOctets } from './octets.js';

const WORDS = `0 -0 -1 1.5 010 0x 0x10 1e3 1e999 -1e999 1e-999 NaN Infinity .inf .nan 255 256 65536 1048576
  4294967295 4294967296 9007199254740993 null true ~ [] {} [[]] [null] "" 0.0.0.0 255.255.255.255 :: ::/0
  1.2.3.4/33 10G 1e30T __proto__ constructor toString length &a *a <<: !!binary !!set &amp; &#0; &#x110000;
  &#xd800; \\u0000 \\ud800 \\ " ' # // /* */ <!-- --> <![CDATA[ <? ( ) [ ] { } < > : , * - | ? % é 😀`
  .split(/\s+/)
  .concat('', ' ', '\t', '\n', '\r', '\0', '\x1a', '\x1b[0m', '\xa0', '\u2028', '\ufeff');

const tokensOf = (text) => text.match(/[\w.+-]+|\s+|./gsu) ?? [];

function mutateTokens(text, dice, other) {
  const tokens = tokensOf(text);
  const word = () =>
    dice.pick(dice.chance(0.6) ? WORDS : tokensOf(other).filter((token) => /\w/.test(token)));
  const places = tokens.flatMap((token, at) => (/\w/.test(token) ? at : []));
  const numbers = places.filter((at) => /^\d/.test(tokens[at]));
  const at = dice.below(tokens.length);
  // A long run shows a pattern that backtracks, and a parser that recurses without a limit.
  if (dice.chance(0.01))
    tokens[at] = tokens
      .slice(at, at + dice.few())
      .join('')
      .slice(0, 12)
      .repeat(5000);
  else if (dice.chance(0.3)) mutateList(tokens, dice, word);
  else tokens[dice.pick(dice.chance(0.4) ? numbers : places) ?? 0] = word();
  return tokens.join('');
}

/** `other` is a text of the same format, which lends lines and words. */
export function mutateText(text, dice, other = text) {
  for (let count = dice.few(); count; count--) {
    if (dice.chance(0.7)) text = mutateTokens(text, dice, other);
    else {
      const lines = text.split('\n');
      mutateList(lines, dice, () => dice.pick(other.split('\n')));
      text = lines.join('\n');
    }
  }
  return text.slice(0, 2 ** 18);
}

/** The text as some editor would save it, now and then with damage. */
export function saved(text, dice) {
  if (dice.chance(0.8)) return Buffer.from(text);
  const bytes = dice.pick([
    () => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    () => Buffer.from(`\ufeff${text}`, 'utf16le'),
    () => Buffer.from(text, 'utf16le').swap16(),
    () => Buffer.from(text, 'latin1'),
  ])();
  return dice.chance(0.5) ? mutateOctets(bytes, dice) : bytes;
}
