# SPDX-License-Identifier: Apache-2.0
# Adds conformanced to a product. In device.mk:
#
#     $(call inherit-product, vendor/conformanced/product.mk)

CONFORMANCED_PRODUCT_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))

# The app is not optional: it defines the daemon's permissions, which another app could otherwise
# define for itself.
PRODUCT_PACKAGES += \
    conformanced \
    ConformanceSettings

# Set CONFORMANCED_CONFIG in device.mk to install a configuration of your own. The default is copied
# too: Soong writes a module's install rule even when no product lists it, and two rules for one
# file stop the build.
ifdef CONFORMANCED_CONFIG
PRODUCT_COPY_FILES += $(CONFORMANCED_CONFIG):$(TARGET_COPY_OUT_SYSTEM_EXT)/etc/conformanced.toml
else
PRODUCT_COPY_FILES += $(CONFORMANCED_PRODUCT_DIR)/init/conformanced.toml:$(TARGET_COPY_OUT_SYSTEM_EXT)/etc/conformanced.toml
endif

# Set CONFORMANCED_OVERLAY in device.mk to an overlay folder that names the keys of your own apps.
# It has to be compiled into the app, because Android reads a manifest without runtime overlays.
ifdef CONFORMANCED_OVERLAY
PRODUCT_PACKAGE_OVERLAYS += $(CONFORMANCED_OVERLAY)
PRODUCT_ENFORCE_RRO_EXCLUDED_OVERLAYS += $(CONFORMANCED_OVERLAY)
endif
