# SPDX-License-Identifier: Apache-2.0
# Adds conformanced to a product. In device.mk:
#
#     $(call inherit-product, vendor/conformanced/product.mk)

# The app is not optional: it defines the daemon's permissions, which another app could otherwise
# define for itself.
PRODUCT_PACKAGES += \
    conformanced \
    ConformanceSettings

# Set CONFORMANCED_CONFIG in device.mk to install a configuration of your own.
ifdef CONFORMANCED_CONFIG
PRODUCT_COPY_FILES += $(CONFORMANCED_CONFIG):$(TARGET_COPY_OUT_SYSTEM_EXT)/etc/conformanced.toml
else
PRODUCT_PACKAGES += conformanced.toml
endif
