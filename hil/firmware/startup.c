/* From reset to `main`, on any Cortex-M7. */
#include <stdint.h>
#include <string.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88U)
#define FPU_FULL_ACCESS (0xFU << 20U)
#define RESET_CONTROL (*(volatile uint32_t *)0xE000ED0CU)
#define SYSTEM_RESET_REQUEST 0x05FA0004U

/* From link.ld. The address of a `_bytes` symbol is a size. */
extern char stack_top[], data_image[], data_start[], data_bytes[], bss_start[], bss_bytes[];

int main(void);
void reset(void);

/* After a fault the board starts again, and the ground learns of it from the next reply. */
static void restart(void) {
    RESET_CONTROL = SYSTEM_RESET_REQUEST;
    for (;;) {
    }
}

void reset(void) {
    COPROCESSOR_ACCESS |= FPU_FULL_ACCESS;
    __asm__ volatile("dsb; isb" ::: "memory");
    memcpy(data_start, data_image, (size_t)data_bytes);
    memset(bss_start, 0, (size_t)bss_bytes);
    main();
    restart();
}

/* The stack, reset, NMI and HardFault. Other faults are left to escalate to the last. */
__attribute__((section(".vectors"), used)) static const uintptr_t VECTORS[] = {
    (uintptr_t)stack_top, (uintptr_t)reset, (uintptr_t)restart, (uintptr_t)restart};
