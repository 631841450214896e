// Messages from other implementations, each with the values that tshark read in it.
import { readFileSync } from 'node:fs';
import { createCodec, DecodeError, findAll, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { Ero } from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { describeWith, sharedFile, sharedPath } from './support.js';
import { codePointOf, comparable, FIELDS, valuesOf } from './tshark-fields.js';

const CORPUS = 'corpus/messages.jsonl';
/** The corpus has this field for the hops of an ERO only. */
const ERO_ONLY = 'pcep.subobj.ipv4.ipv4';

/** The messages that we refuse, and why. Every other one has to decode. */
const REFUSED = {
  'cisco2013-pcrpt-7bac': { code: 'wrong-size', path: expect.stringContaining('ipv4-lsp-identifiers') },
};

const codec = createCodec(builtins);
const isStandard = ({ wellFormed, note = '' }) => wellFormed && !/(^|\| )(invalid|pre-RFC):/.test(note);

describeWith('the corpus', [sharedFile(CORPUS)], () => {
  const entries = readFileSync(sharedPath(CORPUS), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const standard = entries.filter(isStandard);
  const others = entries.filter((entry) => !isStandard(entry));
  const fields = [...new Set(entries.flatMap((entry) => Object.keys(entry.fields)))];

  test('has no field that is not mapped', () => {
    expect(fields.length).toBeGreaterThan(0);
    expect(fields.filter((field) => !FIELDS[field])).toEqual([]);
  });

  describe(`${standard.length} valid messages decode to what tshark saw, and encode to the same bytes`, () => {
    test.each(standard.map((entry) => [entry.id, entry]))('%s', (_, entry) => {
      const message = codec.decode(hex(entry.hex));
      expect([codePointOf(message), message.objects.map(codePointOf)]).toEqual([entry.type, entry.objects]);

      for (const field of fields) {
        const theirs = (entry.fields[field] ?? []).map(comparable);
        const ours = valuesOf(field === ERO_ONLY ? { objects: findAll(message, Ero) } : message, field);
        expect(ours, field).toEqual(theirs);
      }
      expect(toHex(codec.encode(message))).toBe(entry.hex);
    });
  });

  describe(`${others.length} invalid or pre-RFC messages`, () => {
    const cases = (refused) =>
      others.filter(({ id }) => id in REFUSED === refused).map((entry) => [entry.id, entry.hex]);

    test.each(cases(false))('%s decodes, and encodes to the same bytes', (_, text) => {
      expect(toHex(codec.encode(codec.decode(hex(text))))).toBe(text);
    });

    test.each(cases(true))('%s fails with its cause and place', (id, text) => {
      const decode = () => codec.decode(hex(text));
      expect(decode).toThrow(DecodeError);
      expect(decode).toThrow(expect.objectContaining({ offset: expect.any(Number), ...REFUSED[id] }));
    });
  });
});
