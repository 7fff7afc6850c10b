// Starts `lacuna lsp`, and starts it again when a setting changes. The server has all the features.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { basename, resolve } from "node:path";
import { promisify } from "node:util";
import { commands, type ExtensionContext, extensions, type LogOutputChannel, window, workspace } from "vscode";
import { LanguageClient, type Middleware, type TextDocumentIdentifier } from "vscode-languageclient/node";

type HaskellService = "all" | "diagnostics" | "off";

const HASKELL = ["haskell", "literate haskell"];

let client: LanguageClient | undefined;
/** The last start or stop. Each waits for the one before it, so two servers never run at once. */
let changes = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const log = window.createOutputChannel("lacuna", { log: true });
  const restart = () => {
    changes = changes.then(stop).then(() => start(log)).catch((error: unknown) => log.error(String(error)));
    return changes;
  };
  context.subscriptions.push(
    log,
    commands.registerCommand("lacuna.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("lacuna") && restart()),
    workspace.onDidGrantWorkspaceTrust(restart),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return changes.then(stop);
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that has died cannot be stopped, and must not keep the next from starting.
  await running?.dispose().catch(() => undefined);
}

async function start(log: LogOutputChannel): Promise<void> {
  const settings = workspace.getConfiguration("lacuna");
  const cwd = workspace.workspaceFolders?.[0]?.uri.fsPath;
  const command = locate(settings.get<string>("path") || "lacuna", cwd);
  const fault = await faultOf(command);
  if (fault !== undefined) {
    void offerSettings(`Cannot run "${command}": ${fault}. Install lacuna, or set lacuna.path to where it is.`);
    return;
  }
  const haskell = haskellService(settings.get("haskell", "auto"));
  const languages = haskell === "off" ? ["lac"] : ["lac", ...HASKELL];
  client = new LanguageClient(
    "lacuna",
    { command, args: ["lsp", ...settings.get<string[]>("arguments", [])], options: { cwd } },
    {
      documentSelector: languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ scheme, language }))),
      outputChannel: log,
      middleware: haskell === "diagnostics" ? withoutHaskellRequests : {},
    },
  );
  await client.start();
}

/** A bare name is left for the `PATH`. */
function locate(path: string, folder: string | undefined): string {
  return basename(path) === path ? path : resolve(folder ?? homedir(), path.replace(/^~(?=[/\\])/, homedir));
}

/** Why `command` is of no use, if it is not. */
async function faultOf(command: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(command, ["--version"], { timeout: 30_000 });
    return stdout.startsWith("lacuna ") ? undefined : "it is another program";
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ENOENT" ? "it was not found" : message.trim();
  }
}

async function offerSettings(message: string): Promise<void> {
  if (await window.showErrorMessage(message, "Open Settings")) {
    await commands.executeCommand("workbench.action.openSettings", "lacuna.path");
  }
}

function haskellService(setting: HaskellService | "auto"): HaskellService {
  if (setting !== "auto") {
    return setting;
  }
  return extensions.getExtension("haskell.haskell") ? "diagnostics" : "all";
}

/** Diagnostics arrive unasked, so with no requests they are all that shows, and no answer is doubled. */
const withoutHaskellRequests: Middleware = {
  async sendRequest(type, params, token, next) {
    const uri = (params as { textDocument?: TextDocumentIdentifier } | undefined)?.textDocument?.uri;
    const document = workspace.textDocuments.find((open) => open.uri.toString() === uri);
    return document && HASKELL.includes(document.languageId) ? (null as never) : next(type, params, token);
  },
};
