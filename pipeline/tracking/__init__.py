"""What GPS traces show of a plan: files become traces, traces passages, and passages coverage."""
