// Starts `atx lsp` for At's languages. The grammars need no code.

import { commands, window, workspace, type ExtensionContext } from "vscode";
import { LanguageClient, type LanguageClientOptions } from "vscode-languageclient/node";

const LANGUAGES: readonly string[] = ["at", "at-html", "at-css", "at-javascript", "at-yaml", "at-script"];

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const watcher = workspace.createFileSystemWatcher("**/*.{at,ats,rs,toml}");
  const synchronize: LanguageClientOptions["synchronize"] = { fileEvents: watcher };
  const restart = (): Promise<void> => start({ synchronize });
  context.subscriptions.push(
    watcher,
    commands.registerCommand("at.restart", restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("at") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) {
    await running.stop();
  }
}

async function start(options: LanguageClientOptions): Promise<void> {
  await deactivate();
  if (!workspace.isTrusted) {
    return;
  }
  const settings = workspace.getConfiguration("at");
  const command: string = settings.get("path", "atx");
  client = new LanguageClient("at", "At", { command, args: ["lsp"] }, {
    ...options,
    documentSelector: [
      ...LANGUAGES.map((language: string) => ({ scheme: "file", language })),
      { scheme: "file", pattern: "**/*.{fbld,vex}" },
    ],
    initializationOptions: { checkOnSave: settings.get("checkOnSave", true) },
  });
  try {
    await client.start();
  } catch {
    void window.showErrorMessage(`At could not start \`${command} lsp\`. Install atx, or name it in the setting at.path.`);
  }
}
