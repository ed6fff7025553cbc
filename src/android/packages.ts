// What a Java package's name says of who made the code, and of which of their products it is.

import type { Frame } from "../model/frame.js";

/** A reversed domain, with one more part under a domain that many share. A package that is none counts by its first part. */
const ORGANIZATION = /^(?:(?:[a-z]{2,4}|javax)\.(?:(?:com?|org|github|gitlab|googlecode)\.)?)?[a-z]\w*(?=\.)/;
/** Makers of many unrelated libraries, whose own name therefore names none. */
const HAS_MANY_PRODUCTS =
  /^(?:com\.(?:google|squareup|facebook|microsoft|tencent|alibaba|baidu|bytedance|jakewharton|swmansion|unity3d)|org\.(?:apache|eclipse|greenrobot|jetbrains|mozilla)|\w+\.git(?:hub|lab)\.\w+)$/;
/** Parts that group a maker's products. */
const GROUPS_PRODUCTS = /^(?:android|apps|ads|labs|libs?|library|libraries|commons|crypto|tools?)$/;
/** Parts that name a layer of a product. What stands before one is the product. */
const LAYER =
  /^(?:api|base|common|config|core|data|db|impl|internal|io|model|net|network|services?|ui|utils?|views?|widgets?|[a-z]{1,2}\d?)$/;

/** Undefined for a class with no package, or with one that a shrinker has named. */
export function organizationOf(symbol: string): string | undefined {
  const organization = ORGANIZATION.exec(symbol.slice(0, Math.max(0, symbol.lastIndexOf("."))))?.[0];
  return organization && organization.length > 2 ? organization : undefined;
}

export function hasManyProducts(organization: string | undefined): boolean {
  return HAS_MANY_PRODUCTS.test(organization ?? "");
}

/** A method's package down to the part that names the product: `com.google.android.flexbox`, or `io.paperdb`. */
export function productOf(symbol: string): string {
  const organization = organizationOf(symbol) ?? "";
  const parts = symbol.split(".").slice(0, -2);
  const start = organization.split(".").length;
  // A package that is no domain starts with its product.
  if (start === 1 || parts[0] === "javax") return organization;
  const index = parts.findIndex((part, at) => at >= start && !GROUPS_PRODUCTS.test(part));
  if (index < 0) return parts.join(".");
  const isLayer = LAYER.test(parts[index] ?? "") && !hasManyProducts(organization);
  return parts.slice(0, isLayer ? index : index + 1).join(".");
}

function sharedStart(first: string, second: string): string {
  const [parts, others] = [first.split("."), second.split(".")];
  const end = parts.findIndex((part, index) => part !== others[index]);
  return end < 0 ? first : parts.slice(0, end).join(".");
}

/**
 * Names the library of a method, given all of a dump's frames. Most makers have one library, so where several of one's
 * packages show, it is named by what they share: `org.osmdroid.views` and `org.osmdroid.tileprovider` give `org.osmdroid`.
 */
export function librariesAmong(frames: readonly Frame[]): (symbol: string) => string {
  const byMaker = new Map<string | undefined, string>();
  for (const symbol of new Set(frames.map((frame) => frame.symbol))) {
    const [maker, product] = [organizationOf(symbol), productOf(symbol)];
    if (maker && !hasManyProducts(maker)) byMaker.set(maker, sharedStart(byMaker.get(maker) ?? product, product));
  }
  return (symbol) => byMaker.get(organizationOf(symbol)) ?? productOf(symbol);
}

/** The parts of a library's name that are its own: `flexbox` for com.google.android.flexbox, `intercom` for io.intercom. */
export function wordsOfLibrary(name: string): string[] {
  const maker = organizationOf(`${name}.Class.method`);
  const parts = name.split(".");
  const start = hasManyProducts(maker) ? maker?.split(".").length : Math.min(1, parts.length - 1);
  return parts.slice(start).filter((part) => !GROUPS_PRODUCTS.test(part));
}
