# The direct link is the cheapest, and the longest.
nodes:
  - { id: ams, routerId: 192.0.2.1 }
  - { id: fra, routerId: 192.0.2.5 }
  - { id: vie, routerId: 192.0.2.9 }
links:
  - { source: ams, target: vie, delay: 6ms }
  - { source: ams, target: fra, delay: 3ms }
  - { source: fra, target: vie, delay: 4ms }
