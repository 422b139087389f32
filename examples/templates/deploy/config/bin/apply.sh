#!/bin/sh
exec kubectl apply -f "$(dirname "$0")/../k8s" "$@"
