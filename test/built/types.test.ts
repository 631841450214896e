// Each mistake must fail to compile on its own line, with a message that says what is wrong.
import { resolve } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';

const PRELUDE = `
import { createPce, defineFlag, definePlugin, defineSubobject, defineTlv, defineVendorBody, enumeration,
  extendGroup, find, flags, Open, tlvs, u32, withFlag } from 'pcepkit';
import { Bandwidth, Ero, Ipv4Hop, PCReq, Rp, Rro } from 'pcepkit/paths';
import { Lsp, Report, Srp } from 'pcepkit/stateful';
import { vendor, vendorBodies, VendorObject, VendorTlv } from 'pcepkit/vendor';
const fields = { micros: u32, flags: flags(24, { strict: 1 }), tier: enumeration(8, { gold: 1 }) };
const Budget = defineTlv('budget', { type: 65530, in: [Lsp], fields });
const Box = defineVendorBody('box', { enterprise: 32473, in: [VendorTlv], fields: { tlvs: tlvs() } });
const Item = defineTlv('item', { type: 1, in: [Box], fields: { id: u32 } });
const Mark = defineFlag('mark', { in: [Lsp], mask: 0x800 });
const budget = Budget({ micros: 1, tier: 'gold' });
const [rp, pce] = [Rp({ requestId: 1 }), createPce()];
const lsp = Lsp({ plspId: 1, tlvs: [budget, VendorTlv({ body: Box({ tlvs: [Item({ id: 1 })] }) })] });
const strict: boolean | undefined = find(withFlag(lsp, Mark), Budget)?.strict;
const id: number | undefined = find(vendorBodies(lsp, Box)[0], Item)?.id;`;

const misplaced = (home, place) => `Type 'Inside<"${home}">' is not assignable to type 'Inside<"${place}">'`;

const MISTAKES = [
  ['a misspelt field', `Budget({ micro: 1, tier: 1 })`, `Did you mean to write 'micros'?`],
  ['a missing field', `Budget({ tier: 1 })`, `Property 'micros' is missing`],
  [
    'a field of the wrong type',
    `Budget({ micros: '1', tier: 1 })`,
    `Type 'string' is not assignable to type 'number'`,
  ],
  [
    'a number for a flag',
    `Budget({ micros: 1, tier: 1, strict: 1 })`,
    `Type 'number' is not assignable to type 'boolean`,
  ],
  ['a name that an enumeration lacks', `Budget({ micros: 1, tier: 'golden' })`, `Did you mean '"gold"'?`],
  ['reading a field that is not there', `find(lsp, Budget)?.millis`, `Property 'millis' does not exist`],
  ['reading a TLV that may be absent', `find(lsp, Budget).micros`, `Object is possibly 'undefined'`],
  ['changing a decoded value', `budget.micros = 2`, `'micros' because it is a read-only property`],
  ['a TLV in the wrong object', `Srp({ srpId: 1, tlvs: [budget] })`, misplaced('lsp', 'srp')],
  ['a sub-TLV outside its parent', `Lsp({ plspId: 1, tlvs: [Item({ id: 1 })] })`, misplaced('box', 'lsp')],
  ['an object among TLVs', `Lsp({ plspId: 1, tlvs: [rp] })`, misplaced('message', 'lsp')],
  [
    'a TLV among objects',
    `PCReq({ objects: [budget] })`,
    `missing the following properties from type 'PcepObject'`,
  ],
  [
    'a subobject in the wrong route',
    `Rro({ subobjects: [Ipv4Hop({ address: '' })] })`,
    `'Inside<"ero" | "iro">' is not assignable to type 'Inside<"rro">'`,
  ],
  [
    "a TLV's vendor body in the object",
    `VendorObject({ body: Box() })`,
    misplaced('vendor-tlv', 'vendor-object'),
  ],
  [
    "a TLV's vendor body as a constraint",
    `pce.use(vendor).constrain(Box, () => {})`,
    misplaced('vendor-tlv', 'vendor-object'),
  ],
  [
    'a capability that is not for the Open',
    `definePlugin({ name: 'a', capability: budget })`,
    misplaced('lsp', 'open'),
  ],
  ['a declaration in place of a value', `Lsp({ plspId: 1, tlvs: [Budget] })`, 'nowhere until it is called'],
  [
    'a parent with no children',
    `defineTlv('a', { type: 1, in: [Bandwidth], fields })`,
    `Type '"no children"' is not assignable to type '"tlv"'`,
  ],
  [
    'a TLV declared for a route',
    `defineTlv('a', { type: 1, in: [Ero], fields })`,
    `Type '"subobject"' is not assignable to type '"tlv"'`,
  ],
  [
    'a subobject declared among TLVs',
    `defineSubobject('a', { type: 1, in: [Open], fields })`,
    `Type '"tlv"' is not assignable to type '"subobject"'`,
  ],
  [
    'a size in place of a field type',
    `defineTlv('a', { type: 1, in: [Lsp], fields: { a: 32 } })`,
    `Type 'number' is not assignable to type 'AnyField'`,
  ],
  ['a flag on the wrong object', `withFlag(rp, Mark)`, `Type '"rp"' is not assignable to type '"lsp"'`],
  ['a part that a group lacks', `pce.on(Report, ({ rp }) => rp)`, `Property 'rp' does not exist`],
  [
    'an addition after a part that a group lacks',
    `extendGroup(Report, Bandwidth, { after: 'rp' })`,
    `Type '"rp"' is not assignable`,
  ],
];

const FIRST_MISTAKE = PRELUDE.split('\n').length;
let diagnostics;

beforeAll(() => {
  const file = resolve('test/mistakes.ts').replaceAll('\\', '/');
  const text = [PRELUDE, ...MISTAKES.map(([, code]) => `${code};`)].join('\n');
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
  Object.assign(options, { baseUrl: process.cwd(), types: [], lib: ['lib.es2023.d.ts'] });
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name === file ? text : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  const source = program.getSourceFile(file);
  diagnostics = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
    ({ start, messageText }) => ({
      line: source.getLineAndCharacterOfPosition(start).line,
      message: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }),
  );
}, 60_000);

test('correct use compiles with no cast', () => {
  expect(diagnostics.filter(({ line }) => line < FIRST_MISTAKE)).toEqual([]);
});

test.each(MISTAKES.map(([name, , words], i) => [name, words, FIRST_MISTAKE + i]))(
  '%s does not compile',
  (_, words, line) => {
    expect(diagnostics.filter((one) => one.line === line)).toEqual([
      { line, message: expect.stringContaining(words) },
    ]);
  },
);
