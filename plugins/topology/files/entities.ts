// Character references, which GML shares with XML. Each stands for one character, so none can multiply.

const NAMED = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", szlig: 'ß', oslash: 'ø', Oslash: 'Ø' }),
);

const ACCENTS = new Map(
  Object.entries({
    grave: 0x300,
    acute: 0x301,
    circ: 0x302,
    tilde: 0x303,
    uml: 0x308,
    ring: 0x30a,
    cedil: 0x327,
  }),
);

function characterOf(name: string): string | undefined {
  if (name[0] === '#') {
    const code = Number(`0${name.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
  }
  const accent = ACCENTS.get(name.slice(1));
  return accent ? (name[0] + String.fromCharCode(accent)).normalize() : NAMED.get(name);
}

/** A reference that is not known stays as it is. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#?\w{1,8});/g, (reference, name: string) => characterOf(name) ?? reference);
}
