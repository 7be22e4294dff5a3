// The part of strata's protocol that this extension speaks.

import { NotificationType, RequestType } from "vscode-languageclient/node";
import type { Position, Range } from "vscode-languageclient/node";

/** The daemon's validated digest for one document. A field that no file sets is absent. */
export interface Options {
  indentStyle?: "space" | "tab";
  indentSize?: number;
  tabWidth?: number;
  lineLength?: number;
  rulers?: number[];
  wrap?: "none" | "window" | "lineLength";
  lineEnding?: "lf" | "crlf" | "cr";
  encoding?: string;
  trimTrailingWhitespace?: boolean;
  finalNewline?: boolean;
}

export interface Query {
  uri?: string;
  key?: string;
  scope?: readonly string[];
  languageId?: string;
  position?: Position;
}

export interface Origin {
  layer: string;
  uri?: string;
  range?: Range;
  selector?: string;
}

export interface Candidate {
  value: unknown;
  origin: Origin;
  status: "winner" | "merged" | "overridden" | "invalid" | "inactive";
  reason?: string;
}

export interface Edit {
  key: string;
  value?: unknown;
  selector?: string;
  target: string;
  uri?: string;
}

export interface Schema {
  description?: string;
  properties?: Record<string, Schema>;
}

export interface Push {
  id?: number;
  uri?: string;
  value: unknown;
  options?: Options;
}

const request = <Params, Result>(name: string) =>
  new RequestType<Params, Result, void>(`strata/${name}`);
const notification = <Params>(name: string) => new NotificationType<Params>(`strata/${name}`);

export const get = request<Query, { value: unknown }>("get");
export const explain = request<Query, { value: unknown; candidates: Candidate[] }>("explain");
export const observe = request<Query, { id: number; value: unknown }>("observe");
export const unobserve = request<{ id: number }, null>("unobserve");
export const set = request<Edit, { shadowedBy?: Origin }>("set");
export const unset = request<Edit, { shadowedBy?: Origin }>("unset");
export const scope = request<Query, { scope: string[] }>("scope");
export const schema = request<object, Schema>("schema");

export const didChange = notification<Push>("didChange");
export const followCursor = notification<{ uri: string; follow: boolean }>("followCursor");
export const didMoveCursor = notification<{ uri: string; position: Position }>("didMoveCursor");
