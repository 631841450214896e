import { hex } from 'pcepkit/testing';

const octets = (text) => Buffer.from(hex(text));

export const KEEPALIVE = octets('20 02 0004  # RFC 5440 §6.3');

export const OPEN = octets(`
  20 01 000c   # Open (RFC 5440 §6.2)
  01 10 0008   # OPEN object (§7.3)
  20 1e 78 01  # version 1, keepalive 30, dead timer 120, session 1`);

export const REPORT = octets(`
  20 0a 0024   # PCRpt (RFC 8231 §6.1)
  20 10 001c   # LSP object (§7.3)
  00005 009    # PLSP-ID 5, A and D
  0011 0010    # SYMBOLIC-PATH-NAME (§7.3.2)
  746f2d62 65726c69 6e2d2331 63616665  # "to-berlin-#1cafe"
  07 10 0004   # empty ERO`);

export const REPORT_WITH_VENDOR_TLV = octets(`
  20 0a 001c   # PCRpt
  20 10 0018   # LSP object
  00005 009    # PLSP-ID 5, A and D
  fffa 000c    # TLV 65530
  00001388     # 5000 microseconds
  00000001     # strict
  676f6c64     # "gold"`);

/** The message can be delimited, but its TLV cannot. */
export const OVERRUN = octets(`
  20 0a 0014   # PCRpt
  20 10 0010   # LSP object
  00005 009    # PLSP-ID 5, A and D
  0011 0040    # SYMBOLIC-PATH-NAME that claims 64 octets
  61626364`);

export const toHexLines = (...messages) => messages.map((bytes) => `${bytes.toString('hex')}\n`).join('');
