// Network clients, and connections over Bluetooth and USB.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";
import { ONLY_PARKS, PARKED } from "./shapes.js";

const REMOTE = outsideDumps("the remote host");

export const network = (): KnownWait[] => [
  {
    during: ["socket", "native-wait"],
    frames: /^java\.net\.InetAddress\.(?:getAllByName\w*|getByName|getHostName|getCanonicalHostName|getLocalHost)$/,
    is: "dns",
    doing: "resolving a host name",
    otherEnd: outsideDumps("the DNS server"),
    advice: moveOffAnd("the look-up"),
    checked: "InetAddress.java, Android 14",
  },
  {
    ...PARKED,
    frames: /\.Http2Stream(?:\$\w+)?\.(?:takeHeaders|waitForIo(?:\$\w+)?)$/,
    is: "socket",
    doing: "waiting in OkHttp for the server's side of an HTTP/2 stream",
    meaning: "Another thread reads the socket, so this wait for the network shows as Object.wait.",
    otherEnd: REMOTE,
    advice: moveOffAnd("the request", "Set a callTimeout on the client."),
    checked: "Http2Stream, OkHttp 3.12.0 and 4.12.0",
  },
  {
    during: ["socket"],
    frames: /^com\.android\.okhttp\.internal\.huc\.HttpURLConnectionImpl\.\w+$/,
    unless: /^java\.net\.InetAddress\./,
    doing: "waiting for the network in HttpURLConnection",
    isAboutArguments: true,
    meaning: "HttpURLConnection has no timeouts unless they are set.",
    otherEnd: REMOTE,
    advice: moveOffAnd("the request", "Call setConnectTimeout and setReadTimeout."),
    checked: "HttpHandler.java and HttpURLConnectionImpl.java, Android 14",
  },
  {
    ...ONLY_PARKS,
    frames: /^com\.android\.volley\.toolbox\.RequestFuture\.(?:doGet|get)$/,
    isOnMain: true,
    // Not a certain deadlock: the stack shows neither a timeout nor the queue's delivery.
    doing: "waiting for a Volley request",
    meaning:
      "By default Volley delivers its results on the main thread, so there the wait ends only if it has a timeout.",
    advice: (context) => [`Take the response in a listener${inCaller(context)} instead of a RequestFuture.`],
    checked: "RequestFuture.java and RequestQueue.java, Volley 1.2.1",
  },
  {
    ...PARKED,
    frames: /^io\.grpc\.stub\.ClientCalls\.blocking\w+$/,
    is: "socket",
    doing: "waiting for the answer to a blocking gRPC call",
    otherEnd: REMOTE,
    advice: moveOffAnd("the call", "Give the stub a deadline."),
    checked: "ClientCalls.java, grpc-java at 0252972",
  },
  {
    during: ["socket", "native-wait"],
    frames: /^android\.bluetooth\.BluetoothSocket\.connect$/,
    doing: "connecting a Bluetooth socket",
    meaning: "The call blocks until the connection is made or fails, and a running discovery slows it.",
    otherEnd: outsideDumps("the other Bluetooth device"),
    advice: moveOffAnd("the connecting", "Call cancelDiscovery first."),
    checked: "BluetoothSocket.java, Android 14",
  },
  {
    during: ["native-wait"],
    frames: /^android\.hardware\.usb\.UsbDeviceConnection\.native_(?:bulk_request|control_request|request_wait)$/,
    isTop: true,
    doing: "waiting for a USB transfer",
    meaning: "A transfer with a timeout of 0, or requestWait with none, waits for the device without end.",
    otherEnd: outsideDumps("the USB device"),
    advice: moveOffAnd("the USB I/O", "Give each transfer a timeout."),
    checked: "UsbDeviceConnection.java, Android 14",
  },
];
