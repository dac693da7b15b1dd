// Stands in for the start of PortAudio's JACK back end, which would join the server as a second
// client, and hang or abort if that died. PortAudio skips a back end that gives no host.
extern "C" int PaJack_Initialize(void** host, int) {
    *host = nullptr;
    return 0;
}
