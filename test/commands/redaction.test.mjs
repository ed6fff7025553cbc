// All values here are invented.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Redactor, replacedByKind } from "../../src/commands/capture/redact.ts";

const redacted = (line) => new Redactor().redact(line);

test.each([
  ["sync for jo.doe+x@mail.example.org failed", "sync for user1@example.com failed"],
  [
    "Jo@Mail.Org.xml jo@mail.org-wal jo%40mail.org_inbox",
    "user1@example.com.xml user1@example.com-wal user1@example.com_inbox",
  ],
  ["dial +1 (415) 555-0132 or 415-555-0199", "dial phone-1 or phone-2"],
  ["dat=tel:%2B14155550132 flg=0x10, +1 415 555 0132", "dat=tel:phone-1 flg=0x10, phone-1"],
  ["imei 490154203237518, 49-015420-323751-8.", "imei imei-1, imei-1."],
  ["[ro.serialno]: [HE40N0042]", "[ro.serialno]: [serial-1]"],
  ["bssid=A4:5E:60:0C:11:02 a45e600c1102-worker", "bssid=02:00:00:00:00:01 02:00:00:00:00:01-worker"],
  ["root@10.4.0.17:443 and fe80::1c2d:3e4f", "root@198.18.0.1:443 and 2001:db8::2"],
  ['SSID: "Cafe Blue", ssid=Guest5,', 'SSID: "ssid-1", ssid=ssid-2,'],
  ["SSID: Jo's Cafe Blue RSSI: -60", "SSID: ssid-1 RSSI: -60"],
  ["joining SSID Cafe Blue, as the SSID changed", "joining SSID ssid-1, as the SSID changed"],
  ["serialno=HEQZNKLM on 001122334455", "serialno=serial-1 on 02:00:00:00:00:01"],
  ["Account {name=Jo Doe, type=com.example}", "Account {name=account-1, type=com.example}"],
  ["{ dat=https://h.example/a/b?id=7&to=jo@mail.org }", "{ dat=https://h.example/a/b?query-1 }"],
  ["GET /v1/me?sig=Zm9v HTTP/1.1", "GET /v1/me?query-1 HTTP/1.1"],
  ["Authorization: Bearer abcdef", "Authorization: Bearer token-1"],
  ["dat=mailto:ann.d'arcy@mail.org from='bo@mail.org'", "dat=mailto:user1@example.com from='user2@example.com'"],
  ['"ann.marie.b@gma" and Sync:AnnMarieBerg@fa', '"user1@example.com" and Sync:user2@example.com'],
  [
    "dat=content://com.android.contacts/phone_lookup/0201234567",
    "dat=content://com.android.contacts/phone_lookup/phone-1",
  ],
  ["content://call_log/calls/0201234567/x", "content://call_log/calls/phone-1/x"],
  ["content://com.android.contacts/contacts/filter/Ann", "content://com.android.contacts/contacts/filter/account-1"],
  ['configKey="Cafe Blue" and "Guest 5"WPA_PSK', 'configKey="ssid-1" and "ssid-2"WPA_PSK'],
  ["dat=geo:48.85,-2.29 Location[gps 48.858,2.294 hAcc=4]", "dat=geo:location-1 Location[gps location-2 hAcc=4]"],
  ["at 48.858370, 2.294481 or mLatitude=48.8583", "at location-1 or mLatitude=location-2"],
  ["ftp://jo:hunter2@10.4.0.17/x", "ftp://token-1@198.18.0.1/x"],
  [
    "  native: #01 pc 000000000004df5c  /data/jo@mail.org/liba.so",
    "  native: #01 pc 000000000004df5c  /data/user1@example.com/liba.so",
  ],
])("%s", (line, expected) => {
  expect(redacted(line)).toBe(expected);
});

test.each([
  "  | state=S schedstat=( 490154203237518 9 9 ) utm=1 stm=1",
  "----- pid 1200 at 2025-03-14 09:27:07.200000000+1000 -----",
  "03-14 09:27:07.000 +1000 12000 12050 W Hidl: Waited one second for android.hardware.light@2.0::ILight/default",
  "open /data/dalvik-cache/arm64/system@framework@boot.oat and data@app@a.apk",
  "/data/dalvik-cache/arm64/system@framework@acme.telephony.ext.jar@classes.dex: speed",
  "Cmd line: /vendor/bin/hw/android.hardware.light@2.0-service.acme",
  '"RefQueueWorker@org.apache.http.ConnPool@4054eec8" prio=5 tid=9 WAIT',
  "<6>[ 5074.103] [ T1205]  io_schedule+0x1228/0x2220",
  "android::Face::add from 1200:1229 to 350:359",
  "/data/anr/anr_2025-03-14-09-27-07-200 and data_app_anr@1741940834000.txt.gz",
  "ErrorId: 0b1c2d3e-1111-4222-8333-5a6b7c8d9e0f at 0x7a12b4c6d8e0 on 202503140927",
  "token=android.os.BinderProxy@1a2b3c4d token=Token{1a2b3c4 ActivityRecord{5d6e7f8",
  "a.b@1f3e4d and java.lang.Object@abcdef hold content://sms/inbox/4711",
  "scale 0.500000, 0.250000, 1.000000; Load: 38.41 / 29.7",
  "default bearer established; frameNumber=12345678 hiddenSSID: false, SSID: <unknown ssid>, (???)",
])("leaves %s", (line) => {
  expect(redacted(line)).toBe(line);
});

describe("no value survives the characters around it", () => {
  const textOf = (alphabet, least, most = least) =>
    fc.string({ unit: fc.constantFrom(...alphabet), minLength: least, maxLength: most });
  const digits = (length) => textOf("23456789", length);
  // No letter of these is in a stand-in or a surrounding, so any that is left is a leak.
  const word = textOf("GHJQVYZjz", 3, 8);
  const joined = (parts, ...separators) =>
    fc.tuple(fc.tuple(...parts), fc.constantFrom(...separators)).map(([each, separator]) => each.join(separator));
  const labelled = (labels, value) => fc.tuple(fc.constantFrom(...labels), value).map((parts) => parts.join(""));
  const words = (text) => ({ text, leak: /[GHJQVYZjz]/ });
  const numbers = (text) => ({ text, leak: /[3-7]/ });
  const phone = joined([digits(3), digits(3), digits(4)], "", "-", ".", " ");
  const octet = textOf("34567", 2);
  const hexPair = fc.tuple(fc.constantFrom(..."acAC"), fc.constantFrom(..."3456")).map((pair) => pair.join(""));
  const tld = fc.constantFrom("com", "Com", "ORG", "co.uk", "museum");

  const VALUES = {
    email: fc
      .tuple(joined([word, word], ".", "_", "+", ""), fc.constantFrom("@", "%40"), word, tld)
      .map(([local, at, host, top]) => words(`${local}${at}${host}.${top}`)),
    "phone by its shape": fc
      .oneof(labelled(["+1", "+44 ", "%2B1"], phone), joined([digits(3), digits(3), digits(4)], "-", "."))
      .map(numbers),
    "phone by its label": labelled(
      ["tel:", "tel:%2B1", "sms:", "smsto:", "incomingNumber=", "mNumber=", "phone: "],
      phone,
    ).map(numbers),
    imei: joined([digits(2), digits(6), digits(6), digits(1)], "-").map(numbers),
    mac: joined(Array(6).fill(hexPair), ":", "-", "_", "").map(numbers),
    ipv4: joined(Array(4).fill(octet), ".").map(numbers),
    ipv6: joined([fc.constant("fe80:"), hexPair, hexPair], ":").map(numbers),
    ssid: labelled(["ssid=", "SSID: ", "mSsid="], joined([word, word, word], " ", "_", "-")).map(words),
    query: labelled(["https://a.test/p?", "app://p#"], joined([word, word], "=", "&")).map(words),
    token: labelled(["Bearer 0", "access_token=", "password: "], joined([word, word], ".", "-", "/")).map(words),
  };
  const BEFORE = ["", " ", "=", ":", "/", '"', "(", "[", "<", "_", "-", ",", "root@", "conn_", "Sync-", "连接"];
  const AFTER = [
    "",
    " ",
    ".",
    ". Next",
    ",",
    ")",
    "]",
    ">",
    '"',
    "/",
    ":80",
    ".xml",
    ".db-wal",
    "-wal",
    "_inbox",
    "-worker",
    "。",
  ];

  test.each(Object.entries(VALUES))("%s", (_, values) => {
    for (const { text, leak } of fc.sample(values, { seed: 10, numRuns: 12 })) {
      const leaks = BEFORE.flatMap((before) => AFTER.map((after) => `${before}${text}${after}`))
        .map((line) => [line, redacted(line)])
        .filter(([, result]) => leak.test(result));
      expect(leaks).toEqual([]);
    }
  });
});

test("an IMEI inside a word is told by its check digit", () => {
  expect(["id490154203237518x", "id490154203237519x", "490154203237519."].map(redacted)).toEqual([
    "idimei-1x",
    "id490154203237519x",
    "imei-1.",
  ]);
});

test("a value that was labelled anywhere is replaced where it stands alone, and in a file's name", () => {
  const redactor = new Redactor();
  redactor.learn("[ro.serialno]: [HE40N0042]\nSSID: Cafe Blue connected\nssid=Android");
  expect(redactor.redact("Cafe Blue on HE40N0042; Cafe; AndroidRuntime")).toBe(
    "ssid-1 on serial-1; Cafe; AndroidRuntime",
  );
  expect(["log-HE40N0042-Cafe_Blue.txt", "tel_4155550132.txt"].map((name) => redactor.redactFileName(name))).toEqual([
    "log-serial-1-ssid-1.txt",
    "tel_phone-1.txt",
  ]);
});

test("it counts the different values of each kind", () => {
  const redactor = new Redactor();
  redactor.redact("10.4.0.17 jo@mail.org 10.4.0.18 JO@mail.org");
  expect(replacedByKind(redactor.replaced)).toEqual(["1 email", "2 IP addresses"]);
});
