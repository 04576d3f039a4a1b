/* The flight computer: bytes from the line go to the endpoint, and its replies go back. */
#include "board.h"

static ss_flight flight;
static ss_endpoint endpoint;

int main(void) {
    ss_endpoint_init(&endpoint, board_start());
    for (;;) {
        const size_t length = ss_endpoint_receive(&endpoint, &flight, board_read());
        if (length > 0) {
            board_write(endpoint.reply, length);
        }
    }
}
