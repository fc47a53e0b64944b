// A Vulkan driver that passes everything on to Mesa's software driver, but poses as an NVIDIA card
// and has the faults that the environment asks for. Compile it with -DCARD=0, 1, ...
//
//   FAULT=refuse        no pipeline compiles
//   FAULT=miscompile    square roots become absolute values
//   FAULT=skew          the constant 0.25 becomes 0.26
//   FAULT=blind         an atomic minimum becomes a maximum, so no bad cell is ever reported
//   FAULT=submit|wait   the device is lost at call number FAULT_AT of that kind, from 1
//   FAULT=allocate      allocations fail from number FAULT_AT on
//   DRIVER_LOG=DIR      keeps each SPIR-V module, and a line of workgroups for each submission
//   UNLIKE_CARDS=1      the cards are of different models

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

static void *mesa(const char *name) {
    static void *library;
    if (!library) library = dlopen("libvulkan_lvp.so", RTLD_NOW);
    return library ? dlsym(library, name) : NULL;
}

static int has_fault(const char *name) {
    return getenv("FAULT") && !strcmp(getenv("FAULT"), name);
}

static int is_due(const char *name, int *calls) {
    return has_fault(name) && ++*calls >= atoi(getenv("FAULT_AT"));
}

static FILE *open_log(const char *name, const char *mode) {
    char path[4096];
    if (!getenv("DRIVER_LOG")) return NULL;
    snprintf(path, sizeof path, "%s/%s", getenv("DRIVER_LOG"), name);
    return fopen(path, mode);
}

#define WRAPPED(X)                                                                              \
    X(GetDeviceProcAddr) X(GetPhysicalDeviceProperties) X(GetPhysicalDeviceProperties2)         \
    X(EnumerateDeviceExtensionProperties) X(CreateShaderModule) X(CreateComputePipelines)       \
    X(AllocateMemory) X(CmdDispatch) X(QueueSubmit) X(QueueWaitIdle) X(WaitForFences)           \
    X(GetFenceStatus) X(WaitSemaphores) X(GetSemaphoreCounterValue)
#define DECLARE(name) static PFN_vk##name real_##name;
WRAPPED(DECLARE)

static void GetPhysicalDeviceProperties(VkPhysicalDevice card, VkPhysicalDeviceProperties *out) {
    real_GetPhysicalDeviceProperties(card, out);
    out->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    out->vendorID = 0x10de;
    out->deviceID = getenv("UNLIKE_CARDS") ? CARD : 0;
    snprintf(out->deviceName, sizeof out->deviceName, "Mock card %c", 'A' + CARD);
}

static void GetPhysicalDeviceProperties2(VkPhysicalDevice card, VkPhysicalDeviceProperties2 *out) {
    real_GetPhysicalDeviceProperties2(card, out);
    if (real_GetPhysicalDeviceProperties) GetPhysicalDeviceProperties(card, &out->properties);
    for (VkBaseOutStructure *next = out->pNext; next; next = next->pNext) {
        if (next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES) {
            memset(((VkPhysicalDeviceIDProperties *)next)->deviceUUID, 0xaa + 0x11 * CARD, VK_UUID_SIZE);
        } else if (next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT) {
            // Against the order of the cards, so that a test can tell which order is followed.
            ((VkPhysicalDevicePCIBusInfoPropertiesEXT *)next)->pciBus = 0x42 - CARD;
        }
    }
}

static VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice card, const char *layer,
                                                   uint32_t *count, VkExtensionProperties *out) {
    VkResult result = real_EnumerateDeviceExtensionProperties(card, layer, count, out);
    // In place of one that is of no use to a compute kernel.
    for (uint32_t i = 0; out && i < *count; i++) {
        if (!strcmp(out[i].extensionName, "VK_EXT_transform_feedback")) {
            strcpy(out[i].extensionName, VK_EXT_PCI_BUS_INFO_EXTENSION_NAME);
        }
    }
    return result;
}

static void tamper(uint32_t *words, size_t count) {
    enum { EXT_INST = 12, CONSTANT = 43, ATOMIC_UMIN = 237, ATOMIC_UMAX = 239, ABS = 4, SQRT = 31 };
    for (uint32_t *word = words + 5; word < words + count; word += *word >> 16) {
        uint32_t operation = *word & 0xffff;
        if (has_fault("miscompile") && operation == EXT_INST && word[4] == SQRT) word[4] = ABS;
        if (has_fault("skew") && operation == CONSTANT && word[3] == 0x3e800000) word[3] = 0x3e851eb8;
        if (has_fault("blind") && operation == ATOMIC_UMIN) *word += ATOMIC_UMAX - ATOMIC_UMIN;
    }
}

static VkResult CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkShaderModule *out) {
    static int modules;
    char name[32];
    snprintf(name, sizeof name, "%d.spv", modules++);
    FILE *log = open_log(name, "wb");
    if (log) {
        fwrite(info->pCode, 1, info->codeSize, log);
        fclose(log);
    }
    VkShaderModuleCreateInfo changed = *info;
    uint32_t *words = memcpy(malloc(info->codeSize), info->pCode, info->codeSize);
    tamper(words, info->codeSize / 4);
    changed.pCode = words;
    VkResult result = real_CreateShaderModule(device, &changed, allocator, out);
    free(words);
    return result;
}

static VkResult CreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                       const VkComputePipelineCreateInfo *infos,
                                       const VkAllocationCallbacks *allocator, VkPipeline *out) {
    if (has_fault("refuse")) return VK_ERROR_UNKNOWN;
    return real_CreateComputePipelines(device, cache, count, infos, allocator, out);
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *out) {
    static int calls;
    if (is_due("allocate", &calls)) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    return real_AllocateMemory(device, info, allocator, out);
}

static unsigned long workgroups;
static int is_lost, waits;
static VkQueue latest_queue;

static void CmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    workgroups += (unsigned long)x * y * z;
    real_CmdDispatch(commands, x, y, z);
}

// Mesa finishes its work first, since the program will now free what that work uses.
static VkResult lose(void) {
    if (!is_lost && latest_queue) real_QueueWaitIdle(latest_queue);
    is_lost = 1;
    return VK_ERROR_DEVICE_LOST;
}

static VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
    static int calls;
    latest_queue = queue;
    if (is_lost || is_due("submit", &calls)) return lose();
    FILE *log = open_log("submissions", "a");
    if (log) {
        fprintf(log, "%lu\n", workgroups);
        fclose(log);
    }
    workgroups = 0;
    return real_QueueSubmit(queue, count, infos, fence);
}

static VkResult QueueWaitIdle(VkQueue queue) {
    return is_lost ? lose() : real_QueueWaitIdle(queue);
}

static VkResult WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all, uint64_t limit) {
    return is_lost || is_due("wait", &waits) ? lose() : real_WaitForFences(device, count, fences, all, limit);
}

static VkResult GetFenceStatus(VkDevice device, VkFence fence) {
    return is_lost ? lose() : real_GetFenceStatus(device, fence);
}

static VkResult WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t limit) {
    return is_lost || is_due("wait", &waits) ? lose() : real_WaitSemaphores(device, info, limit);
}

static VkResult GetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *out) {
    return is_lost ? lose() : real_GetSemaphoreCounterValue(device, semaphore, out);
}

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name);

static PFN_vkVoidFunction wrap(const char *name, PFN_vkVoidFunction real) {
#define REPLACE(own)                                                         \
    if (real && (!strcmp(name, "vk" #own) || !strcmp(name, "vk" #own "KHR"))) { \
        real_##own = (PFN_vk##own)real;                                      \
        return (PFN_vkVoidFunction)own;                                      \
    }
    WRAPPED(REPLACE)
    return real;
}

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name) {
    return wrap(name, real_GetDeviceProcAddr(device, name));
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    return wrap(name, ((PFN_vkGetInstanceProcAddr)mesa(__func__))(instance, name));
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name) {
    return wrap(name, ((PFN_vkGetInstanceProcAddr)mesa(__func__))(instance, name));
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    VkResult (*negotiate)(uint32_t *) = mesa(__func__);
    return negotiate ? negotiate(version) : VK_ERROR_INCOMPATIBLE_DRIVER;
}
