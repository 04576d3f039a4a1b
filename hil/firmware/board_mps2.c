/* Arm's MPS2 board with the AN500 Cortex-M7 image: the CMSDK's UART 0 and timer 0. */
#include "board.h"

typedef struct {
    uint32_t data, state, control, clear_interrupt, baud_divider;
} cmsdk_uart;

typedef struct {
    uint32_t control, value, reload;
} cmsdk_timer;

static volatile cmsdk_uart *const UART = (volatile cmsdk_uart *)0x40004000U;
static volatile cmsdk_timer *const TIMER = (volatile cmsdk_timer *)0x40000000U;

#define NVIC_ENABLE (*(volatile uint32_t *)0xE000E100U)
#define NVIC_CLEAR_PENDING (*(volatile uint32_t *)0xE000E280U)

enum {
    CLOCK_HZ = 25000000,
    BAUD = 115200,
    TX = 1, /* in `state`: full; in `control`: enabled */
    RX = 2, /* likewise, and its interrupt in `clear_interrupt` */
    RX_INTERRUPT_ENABLED = 8,
    RX_IRQ_MASK = 1,
    TIMER_ENABLED = 1
};

ss_timer board_start(void) {
    /* Masked, the interrupt ends a `wfi` but runs no handler, so nothing ever interrupts a step. */
    __asm__ volatile("cpsid i");
    NVIC_ENABLE = RX_IRQ_MASK;
    UART->baud_divider = CLOCK_HZ / BAUD;
    UART->control = TX | RX | RX_INTERRUPT_ENABLED;
    (void)UART->data; /* QEMU may deliver nothing until this has been read once. */

    TIMER->reload = UINT32_MAX;
    TIMER->value = UINT32_MAX;
    TIMER->control = TIMER_ENABLED;
    return (ss_timer){&TIMER->value, CLOCK_HZ};
}

uint8_t board_read(void) {
    while ((UART->state & RX) == 0) {
        UART->clear_interrupt = RX;
        NVIC_CLEAR_PENDING = RX_IRQ_MASK;
        if ((UART->state & RX) == 0) {
            __asm__ volatile("wfi");
        }
    }
    return (uint8_t)UART->data;
}

void board_write(const uint8_t *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        while ((UART->state & TX) != 0) {
        }
        UART->data = bytes[i];
    }
}
