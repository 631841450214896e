import {
  defineObject,
  definePlugin,
  defineTlv,
  extendGroup,
  f32,
  flags,
  Open,
  reserved,
  tlvs,
} from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { bitsPerSecond, paths, Request, Response } from 'pcepkit/paths';
import { topology } from 'pcepkit/topology';

export const FloorCapability = defineTlv('link-floor-capability', { type: 65529, in: [Open], fields: {} });

export const LinkFloor = defineObject('link-floor', {
  class: 254,
  type: 1,
  fields: {
    reserved: reserved(16),
    flags: flags(16, { desired: 0x01 }),
    bytesPerSecond: f32,
    tlvs: tlvs(),
  },
});

export const linkFloor = definePlugin({
  name: 'link-floor',
  requires: [paths],
  codecs: [
    FloorCapability,
    LinkFloor,
    extendGroup(Request, LinkFloor, { after: 'bandwidth' }),
    extendGroup(Response, LinkFloor, { among: 'paths' }),
  ],
  capability: FloorCapability(),
  pce(pce) {
    if (!pce.has(compute)) return;
    const network = pce.use(topology);
    pce.use(compute).constrain(LinkFloor, (floor, { spec, citations }) => {
      const least = bitsPerSecond(floor);
      const links = network.links().filter(({ bandwidth }) => bandwidth < least);
      spec.exclude = [...(spec.exclude ?? []), { links, desired: floor.desired }];
      citations.push(['exclude', floor]);
    });
  },
});
