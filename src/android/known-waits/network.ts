// Network clients, and the sockets of Bluetooth and USB.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";
import { ANY_FRAMES, ONLY_PARKS, PARKED, WORKS } from "./shapes.js";

const REMOTE = outsideDumps("the remote host");
const IO: KnownWait["during"] = ["socket", "blocking-wait", "native-wait"];

export const network = (): KnownWait[] => [
  {
    during: ["socket", "native-wait"],
    frames: /^java\.net\.InetAddress\.(?:getAllByName\w*|getByName|getHostName|getCanonicalHostName|getLocalHost)$/,
    is: "dns",
    doing: "resolving a host name",
    meaning: "With a poor network, the resolver tries each server in turn for several seconds.",
    otherEnd: outsideDumps("the DNS server"),
    advice: moveOffAnd("the look-up", "URL.equals, URL.hashCode and InetSocketAddress(String, int) resolve names too."),
  },
  {
    ...PARKED,
    frames: /\.Http2Stream(?:\$\w+)?\.(?:takeHeaders|takeResponseHeaders|waitForIo\w*)$/,
    is: "socket",
    doing: "waiting in OkHttp for the server's side of an HTTP/2 stream",
    meaning: "Another thread reads the socket, so this wait for the network shows as Object.wait.",
    otherEnd: REMOTE,
    advice: moveOffAnd("the request", "Set a callTimeout on the client."),
  },
  {
    during: ["socket"],
    frames: /^okhttp3\.(?:internal\.connection\.)?RealCall\.execute$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for the network in a synchronous OkHttp call",
    otherEnd: REMOTE,
    advice: moveOffAnd("the request", "Use enqueue or a suspend function, and set a callTimeout on the client."),
  },
  {
    during: ["socket"],
    frames: /^com\.android\.okhttp\.internal\.(?:huc|http)\.HttpURLConnectionImpl\.\w+$/,
    doing: "waiting for the network in HttpURLConnection",
    meaning: "HttpURLConnection has no read timeout unless one is set.",
    otherEnd: REMOTE,
    advice: moveOffAnd("the request", "Call setConnectTimeout and setReadTimeout."),
  },
  {
    ...ONLY_PARKS,
    frames: /^com\.android\.volley\.toolbox\.RequestFuture\.(?:doGet|get)$/,
    doing: "waiting for a Volley request",
    meaning: "By default Volley delivers its results on the main thread, so there the wait can only time out.",
    advice: (context) => [`Take the response in a listener${inCaller(context)} instead of a RequestFuture.`],
  },
  {
    ...PARKED,
    frames: /^io\.grpc\.stub\.ClientCalls\.blocking\w+$/,
    is: "socket",
    doing: "waiting for the answer to a blocking gRPC call",
    otherEnd: REMOTE,
    advice: moveOffAnd("the call", "Give the stub a deadline."),
  },
  {
    during: IO,
    frames: /^android\.bluetooth\.BluetoothSocket\.(?:connect|read|write)$/,
    doing: "waiting on a Bluetooth socket",
    meaning: "The call blocks until the other device answers or the link times out.",
    otherEnd: outsideDumps("the other Bluetooth device"),
    advice: moveOffAnd("the Bluetooth I/O"),
  },
  {
    during: ["native-wait"],
    frames: /^android\.hardware\.usb\.UsbDeviceConnection\.native_(?:bulk_request|control_request|request_wait)$/,
    isTop: true,
    doing: "waiting for a USB transfer",
    meaning: "With a timeout of 0, a transfer waits for the device without end.",
    otherEnd: outsideDumps("the USB device"),
    advice: moveOffAnd("the USB I/O", "Give each transfer a timeout."),
  },
  {
    ...WORKS,
    frames:
      /^okhttp3\.OkHttpClient\.<init>$|^javax\.net\.ssl\.(?:SSLContext\.(?:init|getDefault)|TrustManagerFactory\.init)$/,
    doing: "setting up TLS for an HTTP client",
    advice: moveOffAnd("the making of the client", "Make one client, lazily, and share it."),
  },
];
