// A message as a tree of raw elements, which can be written back with every length in order.

/** `head` is the header and the fields. `holds` is the category of the children, if the element can have any. */
export function treeOf(codec, message) {
  const bytes = Buffer.from(message);
  let root;
  codec.scan(bytes, (cursor) => {
    function read(category) {
      const { offset, length, kind, children: count } = cursor;
      const holds = category === 'message' ? 'object' : codec.registry.byKind.get(kind)?.children?.of;
      const children = [];
      let end = offset + length;
      while (children.length < count && cursor.next()) {
        end = Math.min(end, cursor.offset);
        children.push(read(holds));
      }
      return { category, kind, holds, head: bytes.subarray(offset, end), children };
    }
    root = read('message');
  });
  return root;
}

export const copyOf = ({ category, kind, holds, head, children }) => ({
  category,
  kind,
  holds,
  head,
  children: children.map(copyOf),
  lie: undefined,
});

/** The node and everything below it. */
export function nodesOf(node, all = []) {
  all.push(node);
  for (const child of node.children) nodesOf(child, all);
  return all;
}

export const headerOf = ({ category }) => (category === 'subobject' ? 2 : 4);

const output = Buffer.alloc(2 ** 17);

/** Gives where the node ends. Its `lie` makes its stated length from the true one. */
function write(node, start) {
  const { category, head, children, lie } = node;
  if (start + head.length > 0xffff) return start;
  output.set(head, start);
  let end = start + head.length;
  for (const child of children) end = write(child, end);
  const size = end - start - (category === 'tlv' ? 4 : 0);
  const length = lie ? lie(size) : size;
  if (category === 'subobject') output[start + 1] = length;
  else if (category !== 'body') output.writeUInt16BE(length & 0xffff, start + 2);
  while (category === 'tlv' && end % 4) output[end++] = 0;
  return end;
}

/** Elements that the longest message has no room for are left out. */
export const octetsOf = (tree) => Buffer.from(output.subarray(0, write(tree, 0)));
