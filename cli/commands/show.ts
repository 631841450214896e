import type { Command } from 'commander';
import { type ClientOptions, httpOption, type Query, withClient } from '../client/client.js';
import * as columns from '../client/columns.js';
import { type Columns, tableOf } from '../client/table.js';
import type { MessageView } from '../http/resources/sessions.js';
import type { StatusView } from '../http/resources/status.js';
import type { Terminal } from '../terminal.js';

export function registerShow(program: Command, terminal: Terminal): void {
  const show = program.command('show').description('list what a running PCE knows');
  const subject = (name: string, description: string): Command =>
    show
      .command(name)
      .description(description)
      .addOption(httpOption())
      .option('--json', "print the API's JSON");

  function printList<Item>(
    path: string[],
    query: Query,
    table: Columns<Item>,
    options: ClientOptions,
  ): Promise<void> {
    return withClient(options, terminal, async (client) => {
      const items = await client.list<Item>(path, query);
      terminal.print(options.json ? JSON.stringify(items) : tableOf(items, table));
    });
  }

  /** The options that are added to it are the route's parameters of the same names. */
  function listing<Item>(path: string[], description: string, table: Columns<Item>): Command {
    return subject(path.at(-1)!, description)
      .argument('[text]', 'only those with this in a name')
      .action((q: string | undefined, { http, json, ...filters }: ClientOptions) =>
        printList(path, { ...filters, q }, table, { http, json }),
      );
  }

  subject('status', 'the PCE in figures').action((options: ClientOptions) =>
    withClient(options, terminal, async (client) => {
      const status = await client.call<StatusView>('GET', ['status']);
      terminal.print(options.json ? JSON.stringify(status) : tableOf([status], columns.status));
    }),
  );
  listing(['sessions'], 'each peer and its latest session', columns.sessions).option(
    '--state <state>',
    'up, down or failed',
  );
  subject('messages', "a session's recent messages")
    .argument('<peer>', 'its address, identity or node')
    .action((peer: string, options: ClientOptions) =>
      printList<MessageView>(['sessions', peer, 'messages'], {}, columns.messages, options),
    );
  listing(['lsps'], 'the LSPs that routers report', columns.lsps).option(
    '--node <node>',
    'only those that start at, pass or end at it',
  );
  listing(['policies'], 'the stored policies', columns.policies)
    .option('--head-end <node>', 'only those of this router')
    .option('--state <state>', 'waiting, accepted, up, failed or deleting');
  listing(['trees'], 'the multicast trees', columns.trees)
    .option('--root <node>', 'only those of this router')
    .option('--state <state>', 'up, partial, down or waiting');
  listing(['topology', 'nodes'], 'the nodes of the topology', columns.nodes);
  listing(['topology', 'links'], 'the one-way links and their load', columns.links).option(
    '--node <node>',
    'only those to or from it',
  );
  listing(['sids'], 'the SIDs that the PCE distributes', columns.sids).option(
    '--router <node>',
    'only those of this router',
  );
}
