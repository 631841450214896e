# pcepkit pce --config examples/pce.yaml
listen: 127.0.0.1:4189
topology: network.json
http:
  listen: 127.0.0.1:8189

timers:
  keepalive: 10
  accept: { keepalive: [5, 60] }

peers:
  192.0.2.0/24:
    policyEncoding: cisco
  192.0.2.9:
    timers: { keepalive: 30 }
    enable: { state-sync: true }

plugins:
  compute:
    metric: te
  ls:
    retainMs: 120000
    codePoints: { LSRpt: 253 }
